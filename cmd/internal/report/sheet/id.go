package sheet

import "regexp"

var (
	// A spreadsheet shows a whole number of up to 11 digits as it was written.
	smallInteger = regexp.MustCompile(`^(0|[1-9][0-9]{0,10})$`)
	// It rewrites what else looks like a number, a date or a truth value.
	rewritten = regexp.MustCompile(`(?i)^([.,$(]?[0-9]|(true|false)$|` +
		`(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -]?[0-9]+$)`)
)

// ID is Text for a name that must also not be taken for a number or a date, such
// as 007 or an id of 21 digits. Those get an apostrophe in front too.
func ID(s string) Cell {
	if rewritten.MatchString(s) && !smallInteger.MatchString(s) {
		s = "'" + s
	}
	return Text(s)
}
