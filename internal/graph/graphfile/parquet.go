package graphfile

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
)

// readParquet reads a table with an arc in each row. After the first rows, it reads only the columns that are used.
func readParquet(ctx context.Context, file *input.File, sink *intake.Sink) error {
	if layout := sink.Options.Layout; layout != "" && layout != intake.EdgeList {
		return sink.Errorf(0, "a Parquet file must have an arc in each row, whatever GraphOptions.Layout says")
	}
	rows, err := parquettable.NewReaderOfAll(file)
	if err != nil {
		return err
	}
	defer rows.Close()
	t, err := sampleParquet(rows, sink)
	if err != nil {
		return err
	}
	if err := sink.Choose(t); err != nil {
		return err
	}
	sink.Format = "Parquet"
	cells := make([][]byte, len(t.Header))
	for i, row := range t.Rows {
		for column, cell := range row {
			cells[column] = []byte(cell)
		}
		if _, _, err := sink.AddRow(cells, i+1); err != nil {
			return sink.Errorf(0, "row %d: %w", i+1, err)
		}
	}
	rows.Keep(sink.Needs)
	for len(t.Rows) == intake.SampleRows && rows.Next() {
		for column := range cells {
			cells[column] = rows.Bytes(column)
		}
		if _, _, err := sink.AddRow(cells, rows.Line()); err != nil {
			return rows.Errorf("%w", err)
		}
		if rows.Line()%intake.SampleRows == 0 {
			if sink.ShowProgress(); ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return rows.Err()
}

func sampleParquet(rows *parquettable.Reader, sink *intake.Sink) (intake.Table, error) {
	t := intake.Table{Header: slices.Clone(rows.Header())}
	for len(t.Rows) < intake.SampleRows && rows.Next() {
		row, size := make([]string, len(t.Header)), 0
		for column := range row {
			cell := rows.Bytes(column)
			row[column] = string(cell[:min(len(cell), intake.MaxID+1)]) // which is enough to refuse it as an id
			size += len(row[column])
		}
		if err := sink.Reserve(int64(size)); err != nil {
			return t, rows.Errorf("%w", err)
		}
		t.Rows = append(t.Rows, row)
	}
	return t, rows.Err()
}
