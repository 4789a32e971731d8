package archive

import (
	"errors"
	"fmt"
	"io"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
	"github.com/tapdip/tapdip/internal/input/table"
)

// The forms of a table, as a [File] names them.
const (
	textFormat    = "table"
	parquetFormat = "Parquet table"
	sheetFormat   = "Excel table"
	jsonFormat    = "JSON table"
)

// rows is a table in text or in Parquet.
type rows interface {
	row
	Next() bool
	Err() error
	Header() []string
	Close() error
}

func openRows(f *input.File, text io.Reader, layout table.Layout, opts table.Options) (rows, error) {
	if f.Magic == parquettable.Magic {
		return parquettable.NewReader(f, layout, opts)
	}
	return table.NewReader(f, text, layout, opts)
}

// readTable reads the rows of a table. Its text is nil for Parquet.
func (s *sink) readTable(text io.Reader, opts table.Options, form string) error {
	rows, err := openRows(s.file, text, s.stated.layout(), opts)
	if errors.Is(err, table.ErrNoHeader) {
		return fmt.Errorf("%w; %s", err, columnsAdvice)
	}
	if err != nil {
		return err
	}
	defer rows.Close()
	m := mapColumns(rows.Header(), &s.stated)
	if err := s.checkMapping(m); err != nil {
		return &input.Error{Path: s.file.Path, Err: err}
	}
	s.format = m.format(form)
	s.adopt(m)
	if form != textFormat {
		s.unit = "row"
	}
	if lines, isText := rows.(*table.Reader); isText {
		return s.readLines(lines, m, form == textFormat)
	}
	for rows.Next() {
		if err := s.readRow(rows, m); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (s *sink) checkMapping(m *mapping) error {
	if err := m.check(&s.stated); err != nil {
		return err
	}
	if !m.has(topicColumn) && !m.hasContent() && s.topics.mode == byMatching && len(s.topics.list) > 1 {
		return fmt.Errorf("the table has no topic column, and no text or hashtags to match the topics against (%s); "+
			"add one, or set Options.Topic and Options.TrendTime", table.ListColumns(m.header))
	}
	return nil
}

// readLines reads a table of text, and accounts for its lines that are no rows.
// A sheet leaves out the empty cells that end a row, so its rows are never cut off.
func (s *sink) readLines(lines *table.Reader, m *mapping, mayBeCutOff bool) error {
	cutOff := cutOffCheck{rows: lines, onlyRetweets: m.onlyRetweets()}
	for {
		var err error
		switch {
		case lines.Next():
			if mayBeCutOff {
				s.shortRow = lines.Short()
				err = cutOff.check()
			}
			if err != nil {
				err = s.skipBroken(err, lines.Line())
			} else {
				err = s.readRow(lines, m)
			}
		case lines.FaultIsLocal():
			err = s.skipBroken(lines.Err(), lines.Line())
			lines.SkipFault()
		default:
			odd := lines.Oddities()
			s.skipLines(comment, odd.Comments)
			s.skipLines(headerAgain, odd.Headers)
			s.skipLines(aboveHeader, odd.Above)
			s.tallies[strayQuote] = tally{count: odd.StrayQuotes.Count, line: odd.StrayQuotes.First}
			return lines.Err()
		}
		if err != nil {
			return err
		}
	}
}
