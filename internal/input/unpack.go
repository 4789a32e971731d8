package input

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Content may be MaxExpansion times the size of its compressed form, once it is
// past ExpansionGrace bytes. Edge lists expand about 4 times, JSON 10 to 30.
const (
	MaxExpansion   = 250
	ExpansionGrace = 32 << 20
)

const (
	maxLayers     = 3 // a .gz inside a .zip is common; deeper nesting is not
	maxZstdWindow = 256 << 20
	longestMagic  = 10
)

// compression names the compression that head opens with, or returns "".
func compression(head []byte) string {
	switch {
	case hasPrefix(head, "\x1f\x8b"):
		return "gzip"
	case hasPrefix(head, "\x28\xb5\x2f\xfd"), hasPrefix(head, "\x50\x2a\x4d\x18"):
		return "zstd"
	case isBzip2(head):
		return "bzip2"
	case hasPrefix(head, "\xfd7zXZ\x00"):
		return "xz"
	case hasPrefix(head, "PK\x03\x04"), hasPrefix(head, "PK\x05\x06"):
		return "zip"
	}
	return ""
}

// isBzip2 looks past "BZh" and the block size, with which a text could open too,
// at the mark of a block or of the stream's end.
func isBzip2(head []byte) bool {
	if len(head) <= 4 || !hasPrefix(head, "BZh") {
		return false
	}
	return hasPrefix(head[4:], "1AY&SY") || hasPrefix(head[4:], "\x17rE8P")
}

// unpack removes every layer of compression from r. It leaves a workbook packed.
func (f *File) unpack(r *bufio.Reader, opts Options) (*bufio.Reader, error) {
	for {
		head, err := peek(r, longestMagic)
		format := compression(head)
		if err != nil || format == "" {
			return r, err
		}
		if f.layers == maxLayers {
			return nil, fmt.Errorf("%w: it is compressed more than %d times over", ErrBomb, maxLayers)
		}
		inner, err := f.decompress(format, r, opts)
		if err != nil || f.Magic == WorkbookMagic {
			return r, err
		}
		r = bufio.NewReaderSize(f.nextLayer(inner, format), bufferSize)
	}
}

// nextLayer takes the output of a decompressor as the file's content.
func (f *File) nextLayer(content io.Reader, format string) io.Reader {
	g := &guard{r: content, format: format, layer: f.layers, disk: f.disk}
	f.Compressed, f.random = true, nil
	f.layers++
	return g
}

func (f *File) decompress(format string, r io.Reader, opts Options) (io.Reader, error) {
	switch format {
	case "gzip":
		z, err := gzip.NewReader(r)
		return z, explain(format, err)
	case "zstd":
		z, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, explain(format, err)
		}
		f.closers = append(f.closers, z.IOReadCloser())
		return z, nil
	case "bzip2":
		return bzip2.NewReader(r), nil
	case "xz":
		z, err := xz.NewReader(r)
		return z, explain(format, err)
	}
	return f.unzip(r, opts)
}

// guard names a decompressor's errors and limits its output.
type guard struct {
	r      io.Reader
	format string
	disk   *diskReader
	layer  int
	err    error
}

func (g *guard) Read(p []byte) (int, error) {
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.r.Read(p)
	g.err = g.disk.expand(g.layer, int64(n), g.disk.read())
	switch {
	case g.err != nil:
	case err == io.EOF:
		g.err = err
	default:
		g.err = explain(g.format, err)
	}
	return n, g.err
}

// expand counts n more bytes of a layer, which have come from so many packed ones.
func (d *diskReader) expand(layer int, n, packed int64) error {
	total := d.expanded[layer].Add(n)
	if total > ExpansionGrace && total > MaxExpansion*packed {
		return fmt.Errorf("%w: it expands more than %d times; if you trust it, unpack it first", ErrBomb, MaxExpansion)
	}
	return nil
}

// explain turns a decompressor's error into a named fault with a cure.
func explain(format string, err error) error {
	_, fromDisk := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, fromDisk, errors.Is(err, ErrCutOff), errors.Is(err, ErrDamaged), errors.Is(err, ErrBomb):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("%w: its %s data ends early; download or copy it again", ErrCutOff, format)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("%w: its zstd window is above %d MiB; unpack it first with zstd -d --long=31",
			ErrTooLarge, maxZstdWindow>>20)
	}
	return fmt.Errorf("%w: bad %s data (%w); download or copy it again", ErrDamaged, format, err)
}
