package archive

import (
	"context"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

var trendsLayout = table.Layout{
	Columns: []table.Column{
		{Names: strings.Fields("topic topic_name trend_name trend hashtag name")},
		{Names: strings.Fields("trend_time trend_start trended_at first_trended started_at datetime timestamp time")},
	},
	Hashtags: true,
}

// readTrends adds the topics of the trends table. In a workbook, that is the first
// sheet with its columns.
func (set *topicSet) readTrends(opts Options, report *Report) error {
	f, err := input.Open(opts.Trends, opts.input())
	if err != nil {
		return err
	}
	defer f.Close()
	if f.Magic != input.WorkbookMagic {
		return set.readTrendRows(f, opts.table(), report)
	}
	_, err = eachSheet(context.Background(), f, opts, func(sheet *input.File, opts table.Options) error {
		if len(set.list) > 0 {
			return nil
		}
		return set.readTrendRows(sheet, opts, report)
	})
	return err
}

func (set *topicSet) readTrendRows(f *input.File, opts table.Options, report *Report) error {
	const nameColumn, trendTimeColumn = 0, 1
	rows, err := openRows(f, f, trendsLayout, opts)
	if err != nil {
		return err
	}
	defer rows.Close()
	var repeated, dayOnly []string
	for rows.Next() {
		when, unit, err := rows.Time(trendTimeColumn)
		if err != nil {
			return err
		}
		name := unescape(string(rows.Bytes(nameColumn)))
		if unit == table.Day {
			dayOnly = append(dayOnly, name)
		}
		if t := set.find([]byte(name)); t == nil {
			set.add(name, when)
		} else if !when.Equal(t.TrendTime) {
			repeated = append(repeated, t.Name)
			if when.Before(t.TrendTime) {
				t.TrendTime = when
			}
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if len(set.list) == 0 {
		return input.Errorf(f.Path, 0, "the trends table has no rows")
	}
	report.Warnings = append(report.Warnings, f.Warnings()...)
	warnOf(report, f.Path+": the earliest of several trend times was taken for ", repeated)
	warnOf(report, f.Path+": the trend time is a date alone, and so midnight, for ", dayOnly)
	return nil
}
