package nodelist

import (
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

var (
	costColumn  = table.Column{Names: []string{"cost", "price", "fee"}, Optional: true}
	valueColumn = table.Column{Names: []string{"value", "worth", "amount", "revenue", "weight"}}
)

// Candidates reads a list of nodes of g, each with a cost or all without. A
// cost may be 0, so hasCosts says which it is.
func (r *Reader) Candidates(path string, g *dip.Graph) (all []dip.Candidate, hasCosts bool, err error) {
	ids, costs, err := r.priced(path, g, costColumn)
	all = make([]dip.Candidate, len(ids))
	for i, id := range ids {
		all[i] = dip.Candidate{ID: id, Cost: costs[id]}
	}
	return all, len(costs) > 0, err
}

// Values reads a table of nodes of g, each with what it is worth. A value may be 0.
func (r *Reader) Values(path string, g *dip.Graph) (map[string]float64, error) {
	_, values, err := r.priced(path, g, valueColumn)
	return values, err
}

// priced reads nodes with a number each. If the column is optional, all may lack it.
func (r *Reader) priced(path string, g *dip.Graph, column table.Column) ([]string, map[string]float64, error) {
	const listedBefore = "%s is listed before, with the %s %g; keep one"
	var ids []string
	var mentions []mention
	var money currency
	what, prices := column.Names[0], map[string]float64{}
	err := r.eachRow(path, g, []table.Column{nodeColumn, column}, func(row *table.Reader) error {
		id, hasPrice := row.Text(0), row.Text(1) != ""
		if len(ids) > 0 && hasPrice != (len(prices) > 0) {
			return row.Errorf("some nodes have a %s and some do not; give one to all or to none", what)
		}
		ids, mentions = append(ids, id), append(mentions, mention{id: id, line: row.Line()})
		if !hasPrice {
			return nil
		}
		price, err := money.read(row, 1)
		switch before, seen := prices[id]; {
		case err != nil:
			return err
		case price < 0:
			return row.Errorf("a %s must be 0 or more, not %g", what, price)
		case seen && before != price:
			return row.Errorf(listedBefore, input.Quote(id), what, before)
		}
		prices[id] = price
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	nodes, err := checkNodes(g, path, mentions)
	if err != nil {
		return nil, nil, err
	}
	byNode := make(map[string]float64, len(prices))
	for i, node := range nodes {
		price, hasPrice := prices[ids[i]]
		if before, seen := byNode[node]; seen && before != price {
			return nil, nil, input.Errorf(path, mentions[i].line, listedBefore, input.Quote(node), what, before)
		}
		if hasPrice {
			byNode[node] = price
		}
	}
	return nodes, byNode, nil
}

// A currency is the sign or code that a column's amounts carry, as in $50 or 50 EUR.
type currency string

// read returns the amount in a column. All that name a currency must name the same.
func (c *currency) read(row *table.Reader, column int) (float64, error) {
	number, unit := table.CutCurrency(row.Text(column))
	if unit != "" && *c != "" && string(*c) != unit {
		return 0, row.Errorf("%s is in %s, and an earlier amount in %s; convert them to one currency",
			input.Quote(row.Text(column)), unit, *c)
	}
	if unit != "" {
		*c = currency(unit)
	}
	return row.NumberIn(column, number)
}
