package nodelist

import (
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// A roster collects the groups' members.
type roster struct {
	*Reader
	groups   []*group
	mentions []mention
	byName   map[string]*group
	byLook   map[string]string
}

// readMembers reads a table with a row for each member, or with a row for each group.
func (r *Reader) readMembers(src GroupSource, g *dip.Graph) ([]*group, error) {
	columns := []table.Column{nodeColumn, groupColumn, goalColumn, deadlineColumn}
	if src.Column != "" {
		columns[1].Names = []string{src.Column}
	}
	rows, err := r.open(src.Members, columns)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	s := &roster{Reader: r, byName: map[string]*group{}, byLook: map[string]string{}}
	visit := func(row *table.Reader) error { return s.add(row, row.Text(1), row.Text(0)).readAims(row, 2, src) }
	t := readTop(src.Members, rows, g)
	if listsGroups, named := t.listsGroups(); listsGroups && rows.Header() == nil {
		rows.Rearrange(0, nil, []int{0, 0, -1, -1})
		visit = func(row *table.Reader) error { return s.addRow(row, named) }
	} else if err := r.arrange(t, rows, columns); err != nil {
		return nil, err
	}
	if src.Column != "" && rows.Header() == nil {
		return nil, input.Errorf(src.Members, 0, "--group-column names a column, but no header has %s and \"node\"",
			input.Quote(src.Column))
	}
	if err := r.visitAll(src.Members, rows, visit); err != nil {
		return nil, err
	}
	const few = 4
	if rows.Header() != nil && src.Column == "" && len(s.groups) > few && len(s.groups) == len(s.mentions) {
		r.warnf(src.Members, "each group in the column %s has one member; --group-column names another column (%s)",
			input.Quote(rows.Name(1)), table.ListColumns(rows.Header()))
	}
	guarded := findGuarded(g, s.mentions)
	for _, group := range s.groups {
		for i, id := range group.members {
			group.members[i] = guarded.node(id)
		}
	}
	_, err = checkNodes(g, src.Members, s.mentions)
	return s.groups, err
}

// listsGroups reports whether each row lists a whole group: after its name, as in
// SNAP's circles, or with no name, as in SNAP's communities.
func (t top) listsGroups() (lists, named bool) {
	const widestMember = 4 // node, group, goal and deadline
	var others []string
	widest := 0
	for _, row := range t.rows {
		row = slices.DeleteFunc(slices.Clone(row), isEmpty)
		others, widest = append(others, row[1:]...), max(widest, len(row))
	}
	named = !slices.ContainsFunc(t.cells(0), t.hasNode)
	// A header such as "team,name" is no group, and in a wide table of members only some columns are nodes.
	firstFits := len(t.rows) > 0 && t.holdsNodes(slices.DeleteFunc(slices.Clone(t.rows[0][1:]), isEmpty))
	return firstFits && t.holdsNodes(others) && (named || widest > widestMember), named
}

func isEmpty(cell string) bool { return cell == "" }

// addRow adds the group that a row lists. Without a name, it is called by its line's number.
func (s *roster) addRow(row *table.Reader, named bool) error {
	name, ids := strconv.Itoa(row.Line()), row.Cells()
	if named {
		name, ids = string(ids[0]), ids[1:]
	}
	before := len(s.mentions)
	for _, id := range ids {
		if len(id) > 0 {
			s.add(row, name, string(id))
		}
	}
	if len(s.mentions) == before {
		s.Warnings = append(s.Warnings, row.Errorf("left out the group %s, which has no members", input.Quote(name)).Error())
	}
	return nil
}

// add puts a node in a group, and returns the group.
func (s *roster) add(row *table.Reader, name, id string) *group {
	name = norm.NFC.String(name)
	g := s.byName[name]
	if g == nil {
		if other, seen := s.byLook[look(name)]; seen {
			warning := row.Errorf("the groups %s and %s look alike, and are kept apart; spell them the same if they are one",
				input.Quote(other), input.Quote(name))
			s.Warnings = append(s.Warnings, warning.Error())
		}
		g = &group{name: name}
		s.byLook[look(name)], s.byName[name], s.groups = name, g, append(s.groups, g)
	}
	g.members = append(g.members, id)
	s.mentions = append(s.mentions, mention{id: id, line: row.Line()})
	return g
}
