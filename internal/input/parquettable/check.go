package parquettable

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/tapdip/tapdip/internal/input"
)

// The Parquet library allocates whatever a file's counts and sizes ask for, so
// the functions here test them first.

// The limits of one page. Writers aim at 1 MiB, or at 100 MB at the most.
const (
	MaxPageSize   = 256 << 20
	MaxPageValues = 1 << 25
)

// A file may have maxRowsPerByte rows for each of its bytes, beyond freeRows.
const (
	maxRowsPerByte = 16
	freeRows       = 1 << 22
)

// checkFooter tests the file's count of rows.
func checkFooter(f *parquet.File) error {
	rows := f.NumRows()
	for _, group := range f.Metadata().RowGroups {
		rows -= group.NumRows
	}
	if rows != 0 || f.NumRows() < 0 {
		return fmt.Errorf("the footer claims %d rows, but its row groups do not", f.NumRows())
	}
	if f.NumRows() > freeRows+maxRowsPerByte*f.Size() {
		return fmt.Errorf("%w: it claims %d rows in %d bytes", input.ErrBomb, f.NumRows(), f.Size())
	}
	return nil
}

// checkChunk tests every page of one column of one row group.
func checkChunk(f *parquet.File, group int, leaf parquet.LeafColumn) error {
	meta := &f.Metadata().RowGroups[group].Columns[leaf.ColumnIndex].MetaData
	start := meta.DataPageOffset
	if meta.DictionaryPageOffset != 0 {
		start = meta.DictionaryPageOffset
	}
	if start < 0 || meta.TotalCompressedSize < 0 || meta.TotalCompressedSize > f.Size()-start {
		return errors.New("its pages lie outside the file")
	}
	chunk := bufio.NewReader(io.NewSectionReader(f, start, meta.TotalCompressedSize))
	headers := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(chunk))
	var stored bytes.Buffer
	var packed, unpacked, values int64
	for {
		if _, err := chunk.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		var h format.PageHeader
		if err := headers.Decode(&h); err != nil {
			return err
		}
		packed += int64(h.CompressedPageSize)
		unpacked += int64(h.UncompressedPageSize)
		count := max(h.DataPageHeader.V.NumValues, h.DataPageHeaderV2.V.NumValues)
		switch {
		case h.UncompressedPageSize < 0, count < 0:
			return errors.New("a page has a negative size")
		case unpacked > input.ExpansionGrace && unpacked > input.MaxExpansion*min(packed, f.Size()):
			return fmt.Errorf("%w: it expands more than %d times", input.ErrBomb, input.MaxExpansion)
		case h.UncompressedPageSize > MaxPageSize, count > MaxPageValues:
			return fmt.Errorf("a page is %w (over %d MiB or %d values); write it with smaller row groups",
				input.ErrTooLarge, MaxPageSize>>20, MaxPageValues)
		case h.DictionaryPageHeader.V.NumValues > 8*h.UncompressedPageSize+8: // a value takes a bit at least
			return errors.New("a dictionary claims more values than it has room for")
		}
		stored.Reset()
		if _, err := io.CopyN(&stored, chunk, int64(h.CompressedPageSize)); err != nil {
			return errors.New("a page runs past the end of its column")
		}
		if err := checkPage(&h, stored.Bytes(), meta.Codec, leaf); err != nil {
			return err
		}
		values += int64(count)
	}
	if values != meta.NumValues {
		return fmt.Errorf("its pages hold %d values, not %d", values, meta.NumValues)
	}
	return nil
}

var errCounts = errors.New("a page holds more values than its header says")

// checkPage tests that a page unpacks to the size, and decodes to no more than
// the count of values, that its header states.
func checkPage(h *format.PageHeader, page []byte, codec format.CompressionCodec, leaf parquet.LeafColumn) error {
	widths := levelWidths{bits.Len(uint(leaf.MaxRepetitionLevel)), bits.Len(uint(leaf.MaxDefinitionLevel))}
	size := int(h.UncompressedPageSize)
	if h.Type == format.DataPageV2 {
		return checkDataPageV2(&h.DataPageHeaderV2.V, page, size, codec, widths)
	}
	page, err := unpack(codec, page, size)
	if err != nil || h.Type != format.DataPage {
		return err
	}
	return checkDataPageV1(&h.DataPageHeader.V, page, widths)
}

// levelWidths holds the bits of a repetition level and of a definition level. A
// data page has the two lists of levels, in that order, before its values.
type levelWidths [2]int

// checkDataPageV1 tests an unpacked page, in which each list of levels opens with its length.
func checkDataPageV1(h *format.DataPageHeader, page []byte, widths levelWidths) error {
	const lengthSize = 4
	for i, encoding := range [2]format.Encoding{h.RepetitionLevelEncoding, h.DefinitionLevelEncoding} {
		if widths[i] == 0 {
			continue
		}
		if encoding != format.RLE || len(page) < lengthSize {
			return errors.New("a page's levels are not run-length encoded")
		}
		n := uint64(binary.LittleEndian.Uint32(page))
		page = page[lengthSize:]
		if n > uint64(len(page)) || !runsFit(page[:n], widths[i], h.NumValues) {
			return errCounts
		}
		page = page[n:]
	}
	return checkValues(page, h.Encoding, h.NumValues)
}

// checkDataPageV2 tests a page as it is stored, with only its values compressed.
func checkDataPageV2(
	h *format.DataPageHeaderV2, page []byte, size int, codec format.CompressionCodec, widths levelWidths,
) error {
	for i, n := range [2]int{int(h.RepetitionLevelsByteLength), int(h.DefinitionLevelsByteLength)} {
		if n < 0 || n > min(len(page), size) || !runsFit(page[:n], widths[i], h.NumValues) {
			return errCounts
		}
		page, size = page[n:], size-n
	}
	if h.IsCompressed.Valid && !h.IsCompressed.V {
		codec = format.Uncompressed
	}
	values, err := unpack(codec, page, size)
	if err != nil {
		return err
	}
	return checkValues(values, h.Encoding, h.NumValues)
}

// checkValues tests the encodings in which a few bytes can stand for many values.
func checkValues(data []byte, encoding format.Encoding, count int32) error {
	fits := true
	switch encoding {
	case format.RLEDictionary, format.PlainDictionary: //nolint:staticcheck // older writers still use it
		fits = len(data) == 0 || runsFit(data[1:], int(data[0]), count)
	case format.RLE:
		fits = len(data) < 4 || runsFit(data[4:], 1, count)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		_, fits = skipDeltas(data, count)
	case format.DeltaByteArray:
		suffixLengths, prefixesFit := skipDeltas(data, count)
		_, suffixesFit := skipDeltas(suffixLengths, count)
		fits = prefixesFit && suffixesFit
	}
	if !fits {
		return errCounts
	}
	return nil
}
