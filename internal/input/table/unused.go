package table

import (
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// CheckUnused looks at the header's other columns, if an optional one is absent,
// since it may be there under another name. One that mentions its name, such as
// "cost (USD)", is an error. Any other gets a warning.
func (r *Reader) CheckUnused() error {
	var absent, unused []string
	for c, column := range r.layout.Columns {
		if !r.Has(c) {
			absent = append(absent, column.Names[0])
		}
	}
	for at, name := range r.header {
		if name == "" || slices.Contains(r.positions, at) {
			continue
		}
		unused = append(unused, input.Quote(name))
		for c, column := range r.layout.Columns {
			mentions := func(known string) bool { return strings.Contains(HeaderKey(name), HeaderKey(known)) }
			if !r.Has(c) && slices.ContainsFunc(column.Names, mentions) {
				return input.Errorf(r.file.Path, 0, "the column %s may hold the %s; if so call it %q, and if not remove it",
					input.Quote(name), column.Names[0], column.Names[0])
			}
		}
	}
	if absent != nil && unused != nil {
		r.warnf("did not use %s, and found no column called %s", strings.Join(unused, ", "), strings.Join(absent, " or "))
	}
	return nil
}
