package table

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone database

	"github.com/tapdip/tapdip/internal/input"
)

// Options settles what a file leaves open. An empty field means:
// go by the file, and stop if it is ambiguous.
type Options struct {
	Encoding  string // see [input.Options]
	Decimal   string // "point" or "comma"
	Timezone  string // for times without a zone: a name, an offset or "local"; UTC if empty
	DateOrder string // "dmy", "mdy" or "ymd"

	// Days1904 says that a spreadsheet's count of days starts in 1904, not 1900.
	Days1904 bool
}

// ForColumn returns the options for one column. If its header ends in "UTC", so do its times.
func (o Options) ForColumn(header string) Options {
	if strings.HasSuffix(HeaderKey(header), "utc") {
		o.Timezone = ""
	}
	return o
}

// Input returns the options for opening a file.
func (o Options) Input() input.Options { return input.Options{Encoding: o.Encoding} }

// Check reports the first option that is not valid, by its field.
func (o Options) Check() error {
	if err := input.CheckEncoding(o.Encoding); err != nil {
		return fmt.Errorf("Options.Encoding: %w", err)
	}
	if _, err := o.decimalMark(); err != nil {
		return err
	}
	_, err := NewTimeParser(o)
	return err
}

// decimalMark returns '.', ',' or 0 for unset.
func (o Options) decimalMark() (byte, error) {
	switch strings.ToLower(o.Decimal) {
	case "":
		return 0, nil
	case "point", ".":
		return '.', nil
	case "comma", ",":
		return ',', nil
	}
	return 0, fmt.Errorf("Options.Decimal is %s; it must be point or comma", input.Quote(o.Decimal))
}

func (o Options) dateOrder() (orders, error) {
	switch strings.ToLower(o.DateOrder) {
	case "":
		return anyOrder, nil
	case "dmy":
		return dmy, nil
	case "mdy":
		return mdy, nil
	case "ymd":
		return ymd, nil
	}
	return 0, fmt.Errorf("Options.DateOrder is %s; it must be dmy, mdy or ymd", input.Quote(o.DateOrder))
}

func (o Options) location() (*time.Location, error) {
	name := strings.ToLower(o.Timezone)
	switch name {
	case "", "utc", "gmt", "z":
		return time.UTC, nil
	case "local":
		return time.Local, nil
	}
	offset := strings.TrimPrefix(strings.TrimPrefix(name, "utc"), "gmt")
	if seconds, ok := parseOffset(offset); ok {
		return time.FixedZone(o.Timezone, seconds), nil
	}
	zone, err := time.LoadLocation(o.Timezone)
	if err != nil {
		return nil, fmt.Errorf("Options.Timezone is %s; it must be a name such as America/New_York, "+
			"an offset such as +09:00, or local", input.Quote(o.Timezone))
	}
	return zone, nil
}
