package archive

import (
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// longCell is the length from which a cell is a whole ID or time, and not a counter or "NA".
const longCell = 15

// A cutOffCheck notices rows of a text table that have lost their end. Nothing
// else would: half an ID is still a number, and would give a time years off.
type cutOffCheck struct {
	rows              *table.Reader
	onlyRetweets      bool // see [mapping.onlyRetweets]
	shortest, longest [originalTimeColumn + 1]int
}

// check tests the current row.
func (c *cutOffCheck) check() error {
	lacksPost := func() bool { return c.lacks(retweet) || c.lacks(original) && c.onlyRetweets }
	if c.rows.Short() && lacksPost() {
		return c.rows.Errorf("the row has too few cells to give both posts; mend or remove it")
	}
	for column := range c.shortest {
		cell := c.rows.Bytes(column)
		if len(cell) == 0 {
			continue
		}
		if c.rows.Unended() && c.rows.IsLast(column) && c.tooShort(column, cell) {
			return c.rows.Errorf("%w: it stops in the middle of the %s %s; "+
				"copy it again, or if it is whole, end it with a new line",
				input.ErrCutOff, c.rows.Name(column), input.Quote(string(cell)))
		}
		if len(cell) >= longCell && (c.shortest[column] == 0 || len(cell) < c.shortest[column]) {
			c.shortest[column] = len(cell)
		}
		c.longest[column] = max(c.longest[column], len(cell))
	}
	return nil
}

// tooShort reports whether a cell is shorter than all the long ones above it.
// IDs vary in length with their date; times count only if they have not varied.
func (c *cutOffCheck) tooShort(column int, cell []byte) bool {
	if len(cell) >= c.shortest[column] || isMissing(cell) {
		return false
	}
	if column < timeColumn {
		return digits.Only(cell)
	}
	return c.shortest[column] == c.longest[column]
}

func (c *cutOffCheck) lacks(side int) bool {
	return len(c.rows.Bytes(idColumn+side))+len(c.rows.Bytes(timeColumn+side)) == 0
}
