package parquettable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errSize = errors.New("a page does not unpack to its stated size")

// unpack decompresses a page that should give size bytes, and never holds more.
func unpack(codec format.CompressionCodec, page []byte, size int) ([]byte, error) {
	if codec == format.Uncompressed || len(page) == 0 {
		return page, nil
	}
	out := make([]byte, size+1) // the spare byte shows a page that is longer
	var n int
	var stream io.Reader
	var err error
	switch codec {
	case format.Snappy:
		n, err = snappy.DecodedLen(page)
		if err == nil && n == size {
			out, err = snappy.Decode(out, page)
		}
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(page, out)
	case format.Gzip:
		stream, err = gzip.NewReader(bytes.NewReader(page))
	case format.Brotli:
		stream = brotli.NewReader(bytes.NewReader(page))
	case format.Zstd:
		var z *zstd.Decoder
		z, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err == nil {
			defer z.Close()
			out, err = z.DecodeAll(page, out[:0])
			n = len(out)
		}
	default:
		return nil, fmt.Errorf("its compression, %s, is not supported", codec)
	}
	if err == nil && stream != nil {
		n, _ = io.ReadFull(stream, out) // the library's own pass reports a stream's errors
	}
	if err != nil || n != size {
		return nil, errSize
	}
	return out[:size], nil
}

// runsFit reports whether run-length encoded data of the given bit width holds
// about count values at most. Writers pad the last run.
func runsFit(data []byte, width int, count int32) bool {
	const padding = 1024
	room := uint64(max(count, 0)) + padding
	for len(data) > 0 {
		header, n := binary.Uvarint(data)
		values, size := header>>1, uint64(width+7)/8
		if n <= 0 || values > room {
			return false
		}
		if header&1 != 0 { // not one value repeated, but groups of eight, bit-packed
			values, size = values*8, values*uint64(width)
		}
		if values > room {
			return false
		}
		if values == 0 {
			size = 0
		}
		room -= values
		data = data[min(uint64(n)+size, uint64(len(data))):]
	}
	return true
}

// skipDeltas returns what follows the delta-encoded integers that data opens
// with, and whether there are at most count of them.
func skipDeltas(data []byte, count int32) (rest []byte, ok bool) {
	varint := func() uint64 {
		v, n := binary.Uvarint(data)
		if n <= 0 {
			data = nil
			return 0
		}
		data = data[n:]
		return v
	}
	block, miniBlocks, total := varint(), varint(), varint()
	varint() // the first value
	if total <= 1 {
		return data, true
	}
	if total > uint64(max(count, 0)) || miniBlocks == 0 || block < miniBlocks || block > MaxPageValues {
		return nil, false
	}
	for done := uint64(1); done < total; {
		varint() // the block's least delta
		if uint64(len(data)) < miniBlocks {
			return nil, false
		}
		widths := data[:miniBlocks]
		data = data[miniBlocks:]
		for i := 0; i < len(widths) && done < total; i++ {
			done += block / miniBlocks
			data = data[min(block/miniBlocks*uint64(widths[i])/8, uint64(len(data))):]
		}
	}
	return data, true
}
