package cli

import (
	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/internal/input/table"
)

// readingFlags names the flags for the fields of the shared file reader. Every
// program has them, since even a config file goes through that reader.
var readingFlags = FlagNames{
	"Options.Encoding":  "--encoding",
	"Options.Decimal":   "--decimal",
	"Options.Timezone":  "--timezone",
	"Options.DateOrder": "--date-order",

	"set Options.Encoding":                  "pass --encoding",
	"set Options.Encoding to":               "pass --encoding",
	"set Options.Timezone":                  "pass --timezone",
	"set Options.Timezone to":               "pass --timezone with",
	"set Options.DateOrder to":              "pass --date-order",
	"set Options.Decimal to point or comma": "pass --decimal point or --decimal comma",
}

// ValueKinds is a set of the kinds of value that a command reads from files.
type ValueKinds uint8

// The kinds of value that have flags of their own.
const (
	Numbers ValueKinds = 1 << iota
	Times
)

// AddReadingFlags registers --encoding, and --decimal if the command reads
// numbers, and --timezone and --date-order if it reads times. It returns their names.
func AddReadingFlags(flags *pflag.FlagSet, opts *table.Options, reads ValueKinds) []string {
	var names []string
	add := func(value *string, name, usage string) {
		flags.StringVar(value, name, "", usage)
		names = append(names, name)
	}
	add(&opts.Encoding, "encoding", "`name` of the encoding of files that are not UTF-8, such as windows-1251")
	if reads&Numbers != 0 {
		add(&opts.Decimal, "decimal", "the decimal mark in 1,234 or 1.234: `point|comma`")
	}
	if reads&Times != 0 {
		add(&opts.Timezone, "timezone", "`zone` of times that have none, such as Europe/Paris or +09:00 (default UTC)")
		add(&opts.DateOrder, "date-order", "how to read 03/04/2024: `dmy|mdy|ymd`")
	}
	return names
}
