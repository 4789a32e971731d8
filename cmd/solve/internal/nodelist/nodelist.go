package nodelist

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

var nodeColumn = table.Column{
	Names: []string{"node", "id", "node_id", "seed", "seeds", "candidate", "user", "user_id", "member"},
}

// Reader reads lists, and collects what it had to assume about them.
type Reader struct {
	Options  table.Options
	Warnings []string
}

func (r *Reader) warnf(path, format string, args ...any) {
	r.Warnings = append(r.Warnings, path+": "+fmt.Sprintf(format, args...))
}

func (r *Reader) open(path string, columns []table.Column) (*table.Reader, error) {
	return table.Open(path, table.Layout{Columns: columns, HeaderOptional: true, Hashtags: true}, r.Options)
}

// eachRow visits the rows of a table. If g is not nil, the first of the columns holds its nodes.
func (r *Reader) eachRow(path string, g *dip.Graph, columns []table.Column, visit func(*table.Reader) error) error {
	rows, err := r.open(path, columns)
	if err != nil {
		return err
	}
	defer rows.Close()
	if g != nil {
		if err := r.arrange(readTop(path, rows, g), rows, columns); err != nil {
			return err
		}
	}
	return r.visitAll(path, rows, visit)
}

// visitAll visits the rows of a table that has at least one.
func (r *Reader) visitAll(path string, rows *table.Reader, visit func(*table.Reader) error) error {
	if err := rows.CheckUnused(); err != nil {
		return err
	}
	count := 0
	for ; rows.Next(); count++ {
		if err := visit(rows); err != nil {
			return err
		}
	}
	if count == 0 && rows.Err() == nil {
		return input.Errorf(path, 0, "the list is empty")
	}
	r.Warnings = append(r.Warnings, rows.Warnings()...)
	return rows.Err()
}

// mention is a node id with the line that it stands on.
type mention struct {
	id   string
	line int
}

// checkNodes names the first id that is not a node of g.
func checkNodes(g *dip.Graph, path string, mentions []mention) error {
	ids := make([]string, len(mentions))
	for i, m := range mentions {
		ids[i] = m.id
	}
	i := g.IndexUnknown(ids)
	if i < 0 {
		return nil
	}
	cure := `ids must be spelt as in the graph's file, and a header must call their column "node"`
	for _, form := range []norm.Form{norm.NFC, norm.NFD} {
		if g.IndexUnknown([]string{form.String(ids[i])}) < 0 {
			cure = "the graph has it with its accents encoded another way (Unicode NFC against NFD); " +
				"save both files with one program"
		}
	}
	return input.Errorf(path, mentions[i].line, "%s is not a node of the graph; %s", input.Quote(ids[i]), cure)
}

// Seeds reads a list of nodes of g.
func (r *Reader) Seeds(path string, g *dip.Graph) ([]string, error) {
	// In the file that solve writes, each line is an id, whatever it holds.
	if path != "-" {
		text, err := input.ReadAll(path, r.Options.Input())
		lines := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' })
		if err == nil && len(lines) > 0 && g.IndexUnknown(lines) < 0 {
			return lines, nil
		}
	}
	var ids []string
	var mentions []mention
	err := r.eachRow(path, g, []table.Column{nodeColumn}, func(row *table.Reader) error {
		ids = append(ids, row.Text(0))
		mentions = append(mentions, mention{id: row.Text(0), line: row.Line()})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return ids, checkNodes(g, path, mentions)
}
