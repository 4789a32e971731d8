package nodelist

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/words"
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

// guardedIDs holds the ids that are nodes only without the apostrophe before them,
// which a plan's tables put there to keep them text in a spreadsheet.
type guardedIDs map[string]bool

func findGuarded(g *dip.Graph, mentions []mention) guardedIDs {
	var spellings []string
	for _, m := range mentions {
		if bare, ok := strings.CutPrefix(m.id, "'"); ok {
			spellings = append(spellings, m.id, bare)
		}
	}
	if spellings == nil {
		return nil
	}
	guarded, nodes := guardedIDs{}, handle.Open(g).Names.Find(spellings)
	for pair := range slices.Chunk(spellings, 2) {
		_, asWritten := nodes[pair[0]]
		_, bare := nodes[pair[1]]
		guarded[pair[0]] = bare && !asWritten
	}
	return guarded
}

// node returns the node that an id stands for.
func (guarded guardedIDs) node(id string) string {
	if guarded[id] {
		return id[1:]
	}
	return id
}

// checkNodes returns the node of g for each mention, or names the first id that is none.
func checkNodes(g *dip.Graph, path string, mentions []mention) ([]string, error) {
	ids, guarded := make([]string, len(mentions)), findGuarded(g, mentions)
	for i, m := range mentions {
		ids[i] = guarded.node(m.id)
	}
	i := g.IndexUnknown(ids)
	if i < 0 {
		return ids, nil
	}
	cure := `ids must be spelt as in the graph's file, and a header must call their column "node"`
	for _, form := range []norm.Form{norm.NFC, norm.NFD} {
		if g.IndexUnknown([]string{form.String(ids[i])}) < 0 {
			cure = "the graph has it with its accents encoded another way (Unicode NFC against NFD); " +
				"save both files with one program"
		}
	}
	return nil, input.Errorf(path, mentions[i].line, "%s is not a node of the graph; %s", input.Quote(ids[i]), cure)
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
	var mentions []mention
	others := 0
	err := r.eachRow(path, g, []table.Column{nodeColumn}, func(row *table.Reader) error {
		if deniesSeed(row) {
			others++
			return nil
		}
		mentions = append(mentions, mention{id: row.Text(0), line: row.Line()})
		return nil
	})
	if err != nil {
		return nil, err
	}
	if others > 0 {
		r.warnf(path, "left out %s in which the column \"seed\" is false", words.Counted(others, "row"))
	}
	return checkNodes(g, path, mentions)
}

// deniesSeed reports whether a row says that its node is no seed, as most of a plan's nodes.csv do.
func deniesSeed(row *table.Reader) bool {
	at, cells := slices.Index(row.Header(), "seed"), row.Cells()
	return at >= 0 && at < len(cells) && row.Name(0) != "seed" && strings.EqualFold(string(cells[at]), "false")
}
