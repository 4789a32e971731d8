package graph

import (
	"bufio"
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"unsafe"

	"github.com/tapdip/tapdip/internal/parallel"
)

// This file moves the arrays of a binary copy between memory and a file. Both are
// little-endian on nearly every machine, so the bytes need no converting.

type value interface {
	byte | uint32 | uint64 | float32
}

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// bytesOf returns the memory that holds values.
func bytesOf[T value](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}

func writeValues[T value](w *bufio.Writer, values []T) {
	const pieceLength = 1 << 19
	for piece := range slices.Chunk(values, pieceLength) {
		if littleEndian {
			_, _ = w.Write(bytesOf(piece))
		} else {
			_ = binary.Write(w, binary.LittleEndian, piece)
		}
	}
}

// valueReader reads on from where it is, and sums what it reads.
type valueReader struct {
	ctx    context.Context
	r      io.Reader
	offset int64
	sum    uint32
	err    error // the first of readValues
}

// Read fills p, or fails. Most of the time goes to page faults. Threads share
// them, and a buffer spares the kernel its own, which some virtual machines add.
func (in *valueReader) Read(p []byte) (int, error) {
	const pieceBytes = 1 << 18
	at, anyOrder := in.r.(io.ReaderAt)
	threads := 1
	if anyOrder {
		threads = parallel.Threads(0)
	}
	buffers := make([][]byte, threads)
	err := parallel.For(in.ctx, threads, (len(p)+pieceBytes-1)/pieceBytes, func(worker, i int) error {
		piece, from := p[i*pieceBytes:min((i+1)*pieceBytes, len(p))], in.r
		if anyOrder {
			from = io.NewSectionReader(at, in.offset+int64(i*pieceBytes), int64(len(piece)))
		}
		buffers[worker] = slices.Grow(buffers[worker], len(piece))
		buffer := buffers[worker][:len(piece)]
		_, err := io.ReadFull(from, buffer)
		copy(piece, buffer)
		return err
	})
	if err != nil {
		return 0, err
	}
	in.offset += int64(len(p))
	in.sum = crc32.Update(in.sum, castagnoli, p)
	return len(p), nil
}

func readValues[T value](in *valueReader, values []T) {
	if in.err == nil {
		_, in.err = in.Read(bytesOf(values))
	}
	if in.err == nil && !littleEndian {
		_, in.err = binary.Decode(bytesOf(values), binary.LittleEndian, values)
	}
}
