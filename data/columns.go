package data

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// A detail says how much of a file to decode.
type detail uint8

const (
	timesOnly detail = iota // what a Series needs
	wholeRows
)

// columns are decoded rows. Either rows is set or the rest is, by the detail asked for.
type columns struct {
	time, originalTime []int64
	original           []int32
	rows               []Retweet
}

func (c columns) slice(from, to int) columns {
	if c.rows != nil {
		return columns{rows: c.rows[from:to]}
	}
	return columns{time: c.time[from:to], originalTime: c.originalTime[from:to], original: c.original[from:to]}
}

func (c columns) clone() columns {
	return columns{
		time:         slices.Clone(c.time),
		originalTime: slices.Clone(c.originalTime),
		original:     slices.Clone(c.original),
		rows:         slices.Clone(c.rows),
	}
}

// size estimates the memory that c takes, in bytes.
func (c columns) size() int {
	const bytesOfTimes, bytesOfRow = 20, 200 // a row with IDs as long as X's
	return len(c.time)*bytesOfTimes + len(c.rows)*bytesOfRow
}

// decodeColumns reads all the rows of a retweet file. Version 1 has no links.
func decodeColumns(f *parquet.File, want detail, hasLinks bool) (columns, error) {
	var c columns
	err := errors.Join(
		readNumbers(f, "retweet_time", &c.time, int64s),
		readNumbers(f, "original_time", &c.originalTime, int64s))
	if err != nil {
		return columns{}, err
	}
	if want == timesOnly {
		err := readNumbers(f, "original_no", &c.original, int32s)
		return c, err
	}
	rows := make([]Retweet, len(c.time))
	for i := range rows {
		rows[i].Time, rows[i].OriginalTime = c.time[i], c.originalTime[i]
	}
	err = errors.Join(
		readTexts(f, "retweet_id", func(i int, id string) { rows[i].ID = id }),
		readTexts(f, "original_id", func(i int, id string) { rows[i].OriginalID = id }))
	if hasLinks {
		for k, column := range linkColumns {
			err = errors.Join(err, readTexts(f, column, func(i int, id string) { *rows[i].links()[k] = id }))
		}
	}
	return columns{rows: rows}, err
}

// forEachPage hands use the pages of a column, each with the number of its first row.
func forEachPage(f *parquet.File, name string, use func(page parquet.Page, first int) error) error {
	column := f.Root().Column(name)
	if column == nil {
		return fmt.Errorf("it has no column %s", name)
	}
	pages := column.Pages()
	defer func() { _ = pages.Close() }()
	for first := 0; int64(first) < f.NumRows(); {
		page, err := pages.ReadPage()
		if err == nil {
			err = use(page, first)
			first += int(page.NumRows())
			parquet.Release(page)
		}
		if err != nil {
			return fmt.Errorf("column %s: %w", name, err)
		}
	}
	return nil
}

func readNumbers[T int32 | int64](f *parquet.File, name string, dst *[]T, values func(parquet.Page) []T) error {
	*dst = make([]T, 0, min(f.NumRows(), rowsPerGroup)) // the footer's count is not trusted with memory
	err := forEachPage(f, name, func(page parquet.Page, _ int) error {
		*dst = append(*dst, values(page)...)
		return nil
	})
	if err == nil && int64(len(*dst)) != f.NumRows() {
		return fmt.Errorf("column %s has %d values for %d rows", name, len(*dst), f.NumRows())
	}
	return err
}

func int64s(page parquet.Page) []int64 {
	values := page.Data()
	return values.Int64()
}

func int32s(page parquet.Page) []int32 {
	values := page.Data()
	return values.Int32()
}

// readTexts calls set with the rows of a string column. It may skip null ones.
func readTexts(f *parquet.File, name string, set func(row int, text string)) error {
	buffer := make([]parquet.Value, min(f.NumRows(), rowsPerCall))
	return forEachPage(f, name, func(page parquet.Page, row int) error {
		if page.NumNulls() == page.NumValues() {
			return nil
		}
		for reader := page.Values(); ; {
			n, err := reader.ReadValues(buffer)
			texts := joinValues(buffer[:n]) // one allocation serves them all
			for _, value := range buffer[:n] {
				length := len(value.ByteArray())
				if length > 0 {
					set(row, texts[:length])
				}
				texts = texts[length:]
				row++
			}
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
	})
}

func joinValues(values []parquet.Value) string {
	size := 0
	for _, value := range values {
		size += len(value.ByteArray())
	}
	var joined strings.Builder
	joined.Grow(size)
	for _, value := range values {
		joined.Write(value.ByteArray())
	}
	return joined.String()
}
