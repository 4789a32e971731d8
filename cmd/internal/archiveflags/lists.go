package archiveflags

import (
	"regexp"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input/table"
)

// The repeatable flags also take several items in one value, with commas between,
// since an environment variable can be given only once.

// nextColumn matches the comma before another NAME=. A header may hold other commas.
var nextColumn = regexp.MustCompile(`,\s*(\w+=)`)

// parseColumns reads the values of --column.
func parseColumns(values []string) (map[string]string, error) {
	columns := map[string]string{}
	for _, value := range values {
		for item := range strings.SplitSeq(nextColumn.ReplaceAllString(value, "\x00$1"), "\x00") {
			name, header, ok := strings.Cut(item, "=")
			name = strings.TrimSpace(name)
			if !ok {
				return nil, cli.Usagef("--column %q must be NAME=HEADER, or NAME= to ignore that column", item)
			}
			if other, taken := columns[name]; taken && other != header {
				return nil, cli.Usagef("--column gives both %q and %q for %q; drop one", other, header, name)
			}
			columns[name] = header
		}
	}
	return columns, nil
}

// parseGaps reads the values of --gap.
func parseGaps(values []string, opts table.Options) ([]data.Interval, error) {
	var gaps []data.Interval
	for _, value := range values {
		items := []string{value}
		if _, err := parseGap(value, opts); err != nil && isList(value) {
			items = strings.Split(value, ",")
		}
		for _, item := range items {
			gap, err := parseGap(item, opts)
			if err != nil {
				return nil, err
			}
			if !gap.End.After(gap.Start) {
				return nil, cli.Usagef("--gap %q must end after it starts; a date alone means the midnight that opens it", item)
			}
			gaps = append(gaps, gap)
		}
	}
	return gaps, nil
}

// isList tells commas between gaps from those inside a date.
func isList(value string) bool {
	for item := range strings.SplitSeq(value, ",") {
		if !strings.Contains(item, "/") {
			return false
		}
	}
	return true
}

// parseGap reads FROM/TO. Both dates may have slashes of their own, so the middle one divides them.
func parseGap(text string, opts table.Options) (data.Interval, error) {
	parts := strings.Split(text, "/")
	if len(parts)%2 != 0 {
		return data.Interval{}, cli.Usagef("--gap %q must be FROM/TO, such as 2024-03-30/2024-03-31T06:00Z", text)
	}
	half := len(parts) / 2
	from := []byte(strings.TrimSpace(strings.Join(parts[:half], "/")))
	to := []byte(strings.TrimSpace(strings.Join(parts[half:], "/")))
	times, err := table.NewTimeParser(opts)
	if err != nil {
		return data.Interval{}, err
	}
	times.Learn(from)
	times.Learn(to)
	var gap data.Interval
	if gap.Start, _, err = times.Parse(from); err == nil {
		gap.End, _, err = times.Parse(to)
	}
	if err != nil {
		return data.Interval{}, cli.Usagef("--gap: %w", err)
	}
	return gap, nil
}
