package archive

import (
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/table"
)

// A cutOffCheck notices rows of a text table that have lost their end. Nothing
// else would: half an ID is still a number, and would give a time years off.
type cutOffCheck struct {
	rows              *table.Reader
	shortest, longest [originalTimeColumn + 1]int
}

// check tests the current row. A nil check passes every row.
func (c *cutOffCheck) check() error {
	if c == nil {
		return nil
	}
	if c.rows.Short() && (c.lacks(retweet) || c.lacks(original) && c.onlyRetweets()) {
		return c.rows.Errorf("the row has too few cells to give both posts; mend or remove it")
	}
	for column := range c.shortest {
		cell := c.rows.Bytes(column)
		if len(cell) == 0 {
			continue
		}
		// IDs vary in length by their date, and times by their spelling.
		even := column < timeColumn && isDigits(cell) || c.shortest[column] == c.longest[column] && column >= timeColumn
		if c.rows.Unended() && c.rows.IsLast(column) && even && c.shortest[column] >= 15 && len(cell) < c.shortest[column] && !isMissing(cell) {
			return c.rows.Errorf("%w: it stops in the middle of the %s %s; copy it again, or if it is whole, end it with a new line",
				input.ErrCutOff, c.rows.Name(column), input.Quote(string(cell)))
		}
		if len(cell) >= 15 && (c.shortest[column] == 0 || len(cell) < c.shortest[column]) {
			c.shortest[column] = len(cell)
		}
		c.longest[column] = max(c.longest[column], len(cell))
	}
	return nil
}

// onlyRetweets reports whether the table is one of retweets only, where no row
// may do without an original. Other tools' tables hold all kinds of post.
func (c *cutOffCheck) onlyRetweets() bool {
	return strings.HasPrefix(strings.ToLower(c.rows.Name(originalIDColumn)), "original")
}

func (c *cutOffCheck) lacks(side int) bool {
	return len(c.rows.Bytes(idColumn+side))+len(c.rows.Bytes(timeColumn+side)) == 0
}
