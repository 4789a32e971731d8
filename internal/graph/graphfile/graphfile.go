// Package graphfile reads a graph from a file of any format but the binary copy.
// It tells the format by the content, and leaves the rest to that format's reader.
package graphfile

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/tapdip/tapdip/internal/graph/document"
	"github.com/tapdip/tapdip/internal/graph/edgelist"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
)

// Magic lists the binary formats that [Read] knows, for [input.Options].
var Magic = []string{parquetMagic, input.WorkbookMagic}

// parquetMagic includes the first byte of a page's header, as a node may be called PAR1.
const parquetMagic = parquettable.Magic + "\x15"

// Read reads all of a file.
func Read(ctx context.Context, file *input.File, opts intake.Options) (*intake.Result, error) {
	switch file.Magic {
	case input.WorkbookMagic:
		return readWorkbook(ctx, file, opts)
	case parquetMagic:
		opts.Table.Decimal = "" // its numbers are not text
		return readWith(ctx, readParquet, file, opts)
	}
	return readWith(ctx, readText, file, opts)
}

type readFunc func(context.Context, *input.File, *intake.Sink) error

func readWith(ctx context.Context, read readFunc, file *input.File, opts intake.Options) (*intake.Result, error) {
	sink := intake.New(file, opts)
	defer sink.Release()
	if err := read(ctx, file, sink); err != nil {
		return nil, err
	}
	return sink.Finish()
}

func readText(ctx context.Context, file *input.File, sink *intake.Sink) error {
	ahead := file.ReadAhead(ctx)
	defer ahead.Close()
	text := bufio.NewReaderSize(ahead, document.HeadSize)
	head, err := text.Peek(document.HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if format := document.Detect(head); format != "" {
		sink.Options.Table.Decimal = "" // the format fixes it
		return document.Read(text, format, sink)
	}
	return edgelist.Read(ctx, text, sink)
}
