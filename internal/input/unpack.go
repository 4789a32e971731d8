package input

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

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
	zipEncrypted  = 1 // a flag of a member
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

// unpack removes every layer of compression from r.
func (f *File) unpack(r *bufio.Reader) (*bufio.Reader, error) {
	for layer := 0; ; layer++ {
		head, err := peek(r, longestMagic)
		format := compression(head)
		if err != nil || format == "" {
			return r, err
		}
		if layer == maxLayers {
			return nil, fmt.Errorf("%w: it is compressed more than %d times over", ErrBomb, maxLayers)
		}
		inner, err := f.decompress(format, r)
		if err != nil {
			return nil, err
		}
		f.Compressed = true
		r = bufio.NewReaderSize(&guard{r: inner, format: format, disk: &f.disk}, bufferSize)
	}
}

func (f *File) decompress(format string, r io.Reader) (io.Reader, error) {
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
	return f.unzip()
}

// unzip opens the one file in a zip archive.
func (f *File) unzip() (io.Reader, error) {
	at := f.ReaderAt()
	if at == nil {
		return nil, errors.New("a zip archive cannot be read from a pipe or from inside another archive; unpack it first")
	}
	archive, err := zip.NewReader(at, at.Size())
	if err != nil {
		return nil, fmt.Errorf("%w: the zip archive has no table of contents; download or copy it again", ErrCutOff)
	}
	var members []*zip.File
	for _, m := range archive.File {
		switch {
		case m.Name == "[Content_Types].xml", m.Name == "mimetype":
			return nil, fmt.Errorf("%w but a spreadsheet or another office document; save it as CSV", ErrNotText)
		case m.FileInfo().IsDir(), strings.HasPrefix(m.Name, "__MACOSX/"), strings.HasPrefix(path.Base(m.Name), "."):
		default:
			members = append(members, m)
		}
	}
	if len(members) != 1 {
		return nil, fmt.Errorf("the zip archive holds %d files; unpack it and name the one to read", len(members))
	}
	if members[0].Flags&zipEncrypted != 0 {
		return nil, errors.New("the zip archive has a password; unpack it first")
	}
	r, err := members[0].Open()
	if err != nil {
		return nil, fmt.Errorf("%w; unpack the archive first", err)
	}
	f.closers = append(f.closers, r)
	return r, nil
}

// guard names a decompressor's errors and limits its output.
type guard struct {
	r      io.Reader
	format string
	disk   *diskReader
	out    int64 // bytes returned so far
	err    error
}

func (g *guard) Read(p []byte) (int, error) {
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.r.Read(p)
	g.out += int64(n)
	switch {
	case g.out > ExpansionGrace && g.out > MaxExpansion*g.disk.n.Load():
		g.err = fmt.Errorf("%w: it expands more than %d times; if you trust it, unpack it first", ErrBomb, MaxExpansion)
	case err == io.EOF:
		g.err = err
	default:
		g.err = explain(g.format, err)
	}
	return n, g.err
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
