package graphfile

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/tapdip/tapdip/internal/graph/edgelist"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/workbook"
)

// readWorkbook reads one sheet: the first whose header names an arc's two ends, or else the first that is not empty.
func readWorkbook(ctx context.Context, file *input.File, opts intake.Options) (*intake.Result, error) {
	book, err := workbook.Open(ctx, file)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	filled, headed, err := surveySheets(book, opts)
	if err != nil {
		return nil, err
	}
	likely := headed
	if likely == nil {
		likely = filled
	}
	if likely == nil {
		return nil, input.Errorf(file.Path, 0, "the workbook has no arcs; all its sheets are empty")
	}
	sheet, err := book.Sheet(likely[0])
	if err != nil {
		return nil, err
	}
	opts.Table.Decimal = "" // a sheet stores its numbers with a point
	result, err := readWith(ctx, func(ctx context.Context, sheet *input.File, sink *intake.Sink) error {
		const shown = 5
		switch {
		case len(likely) > 1:
			sink.Warnf("only this sheet was read, and not %s; to read another, move it to the front",
				input.QuoteAll(likely[1:], shown))
		case len(filled) > 1:
			sink.Notef("only the sheet %s was read", input.Quote(likely[0]))
		}
		return edgelist.Read(ctx, sheet, sink)
	}, sheet, opts)
	if err != nil {
		return nil, err
	}
	result.Format = "Excel " + result.Format
	return result, nil
}

// surveySheets lists the sheets that hold something, and those of them with a header for arcs.
func surveySheets(book *workbook.Book, opts intake.Options) (filled, headed []string, err error) {
	const examined = 8 << 10 // bytes
	for _, name := range book.Sheets {
		sheet, err := book.Sheet(name)
		if err != nil {
			return nil, nil, err
		}
		top := make([]byte, examined)
		n, err := io.ReadFull(sheet, top)
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, nil, err
		}
		if slices.Contains(top[:n], '"') { // which opens every cell that is filled
			filled = append(filled, name)
		}
		if edgelist.HasArcHeader(top[:n], opts) {
			headed = append(headed, name)
		}
	}
	return filled, headed, nil
}
