package nodelist

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/words"
)

// GroupSource says where groups and their goals come from.
type GroupSource struct {
	Members string // a table of node and group, and perhaps goal and deadline
	Column  string // the header of the groups in Members; may be empty
	Goals   string // a table of group, goal and perhaps deadline; may be empty
	Default Amount // the goal of groups that have none of their own; may be unset
	Hours   bool   // deadlines may have units

	Values *dip.Values // if not nil, the goals are in value
}

type group struct {
	name     string
	members  []string
	goal     Amount
	deadline float64
}

var (
	groupColumn = table.Column{
		Names: []string{"group", "department", "community", "modularity_class", "label", "segment"},
	}
	goalColumn     = table.Column{Names: []string{"goal", "target"}, Optional: true}
	deadlineColumn = table.Column{Names: []string{"deadline"}, Optional: true}
)

// Groups reads the groups that have a goal, in order of first appearance.
func (r *Reader) Groups(src GroupSource, g *dip.Graph) ([]dip.Group, error) {
	groups, err := r.readMembers(src, g)
	if err != nil {
		return nil, err
	}
	if src.Goals != "" {
		if err := r.readGoals(src, groups); err != nil {
			return nil, err
		}
	}
	return r.withGoals(groups, src)
}

func (r *Reader) readGoals(src GroupSource, groups []*group) error {
	byName := map[string]*group{}
	for _, g := range groups {
		byName[g.name] = g
	}
	columns := []table.Column{groupColumn, goalColumn, deadlineColumn}
	return r.eachRow(src.Goals, nil, columns, func(row *table.Reader) error {
		name := norm.NFC.String(row.Text(0))
		if byName[name] == nil {
			return row.Errorf("%s has no group %s", src.Members, input.Quote(name))
		}
		return byName[name].readAims(row, 1, src)
	})
}

// look is the same for names that differ only in case, width or a full stop.
func look(name string) string {
	return strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ". ")
}

// readAims takes the goal in a column and the deadline in the next, if the row
// has them.
func (g *group) readAims(row *table.Reader, column int, src GroupSource) error {
	in := func(c int) NumberParser { return func(text string) (float64, error) { return row.NumberIn(c, text) } }
	goal, deadline := g.goal, g.deadline
	var err error
	if text := row.Text(column); text != "" {
		if strings.Contains(row.Name(column), "%") && !strings.HasSuffix(text, "%") {
			text += "%" // under a header such as "goal (%)"
		}
		parse := ParseAmount
		if src.Values != nil {
			parse = ParseValue
		}
		goal, err = parse(text, in(column))
	}
	if text := row.Text(column + 1); text != "" && err == nil {
		deadline, err = ParseDeadline(text, src.Hours, in(column+1))
	}
	if _, located := err.(*input.Error); located { //nolint:errorlint // NumberIn returns it unwrapped
		return err
	}
	if err != nil {
		return row.Errorf("%w", err)
	}
	if goal != cmp.Or(g.goal, goal) || deadline != cmp.Or(g.deadline, deadline) {
		return row.Errorf("group %s already has another goal or deadline; keep one", input.Quote(g.name))
	}
	g.goal, g.deadline = goal, deadline
	return nil
}

func (r *Reader) withGoals(groups []*group, src GroupSource) ([]dip.Group, error) {
	var all []dip.Group
	for _, g := range groups {
		if goal := cmp.Or(g.goal, src.Default); goal != (Amount{}) {
			slices.Sort(g.members)
			members := slices.Compact(g.members)
			group := dip.Group{Name: g.name, Members: members, Goal: goal.Of(len(members)), Deadline: g.deadline}
			if src.Values != nil {
				group.Goal, group.GoalValue = 0, goal.OfValue(valueOf(src.Values, members))
			}
			all = append(all, group)
		}
	}
	if len(all) == 0 {
		return nil, input.Errorf(src.Members, 0,
			"no group has a goal; add a goal column, or give --group-goal 25%% or --group-goals FILE")
	}
	if left := len(groups) - len(all); left > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: left out %s without a goal; --group-goal gives them one",
			src.Members, words.Counted(left, "group")))
	}
	return all, nil
}
