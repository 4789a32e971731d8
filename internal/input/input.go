// Package input opens users' files, however they were compressed and encoded,
// as streams of UTF-8 text.
//
// Formats are told by content, never by name, and nothing is read twice, so
// pipes work too. Line ends are left as they are.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
)

// MaxSmallFile is the most text, in bytes, that [ReadAll] returns.
const MaxSmallFile = 16 << 20

const bufferSize = 64 << 10

// Options settles what a file does not say about itself.
type Options struct {
	// Encoding names the encoding of text that is not UTF-8 and has no
	// byte-order mark, such as "windows-1251". If it is empty, text that looks
	// Western European is read as Windows-1252 with a warning, and other text
	// is refused.
	Encoding string

	// Magic lists the opening bytes of binary formats that the caller reads.
	// Such a file is decompressed but not decoded.
	Magic []string

	// AllowZeros reads text that has zero bytes near its start, where they would
	// otherwise be taken as a sign of a binary or damaged file.
	AllowZeros bool
}

// File is an open input. Its read errors are of type [*Error], but for [io.EOF].
type File struct {
	Path       string
	Magic      string // the entry of [Options.Magic] that the content opens with, if any
	Compressed bool

	content  io.Reader
	disk     *diskReader
	random   *io.SectionReader // the content, if it allows random access
	layers   int               // of compression
	closers  []io.Closer
	warnings []string
}

// Open opens the file at path, or standard input if path is "-".
func Open(path string, opts Options) (*File, error) {
	if path == "-" {
		return NewFile("standard input", os.Stdin, opts)
	}
	osFile, err := os.Open(path)
	if err != nil {
		return nil, locate(path, err)
	}
	f := &File{Path: path, disk: &diskReader{r: osFile}, closers: []io.Closer{osFile}}
	switch info, err := osFile.Stat(); {
	case err != nil: // it is read as a stream
	case info.IsDir():
		_ = f.Close()
		return nil, Errorf(path, 0, "this is a folder; name a file")
	case info.Mode().IsRegular():
		f.disk.size, f.disk.at = info.Size(), osFile
		f.random = io.NewSectionReader(f.disk, 0, info.Size())
	}
	return f.start(f.disk, opts)
}

// NewFile is [Open] for a stream, which it calls name and does not close.
func NewFile(name string, r io.Reader, opts Options) (*File, error) {
	f := &File{Path: name, disk: &diskReader{r: r}}
	return f.start(f.disk, opts)
}

// ReadAll returns the text of a small file, such as a config file. A caller
// that can show warnings should use [Open] and [File.ReadAll].
func ReadAll(path string, opts Options) ([]byte, error) {
	f, err := Open(path, opts)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.ReadAll()
}

func (f *File) start(content io.Reader, opts Options) (*File, error) {
	r, err := f.unpack(bufio.NewReaderSize(content, bufferSize), opts)
	f.content = r
	if err == nil && f.Magic == "" {
		err = f.decode(r, opts)
	}
	if err != nil {
		_ = f.Close()
		return nil, locate(f.Path, err)
	}
	return f, nil
}

// Read reads the next piece of text.
func (f *File) Read(p []byte) (int, error) {
	n, err := f.content.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // readers return io.EOF itself
		err = locate(f.Path, err)
	}
	return n, err
}

// ReadAll returns the rest of the text, up to [MaxSmallFile], with every line
// ending in "\n".
func (f *File) ReadAll() ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(f, MaxSmallFile+1))
	if err != nil {
		return nil, err
	}
	if len(text) > MaxSmallFile {
		return nil, Errorf(f.Path, 0, "%w: a file of this kind may hold %d MiB; is it the right file?",
			ErrTooLarge, MaxSmallFile>>20)
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), nil
}

// Progress returns how many bytes of the file on disk have been read, and its
// size, which is 0 for a pipe. It may be called while another goroutine reads.
func (f *File) Progress() (read, size int64) { return f.disk.n.Load(), f.disk.size }

// ReaderAt gives random access to the bytes of a regular, uncompressed file, or
// of a workbook. For any other it returns nil.
func (f *File) ReaderAt() *io.SectionReader {
	if f.random == nil {
		return nil
	}
	return io.NewSectionReader(f.random, 0, f.random.Size())
}

// Warnings returns what was assumed about the text so far, each with the
// file's name. Ask after the last Read.
func (f *File) Warnings() []string { return f.warnings }

func (f *File) warnf(format string, args ...any) {
	f.warnings = append(f.warnings, f.Path+": "+fmt.Sprintf(format, args...))
}

// Close releases the file.
func (f *File) Close() error {
	var err error
	for _, c := range slices.Backward(f.closers) {
		err = errors.Join(err, c.Close())
	}
	f.closers = nil
	return err
}

// locate makes err an [Error] that names the path once.
func locate(path string, err error) error {
	if _, ok := errors.AsType[*Error](err); ok {
		return err
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{Path: path, Err: err}
}

// diskReader counts the bytes taken from the file itself.
type diskReader struct {
	r    io.Reader
	at   io.ReaderAt // nil for a stream
	size int64       // 0 for a stream
	n    atomic.Int64

	// expanded counts the bytes out of each layer of compression, and lastly of workbooks.
	expanded [maxLayers + 1]atomic.Int64
}

// read returns how many bytes have been read, but no more than there are: the
// files of a zip bomb share theirs.
func (d *diskReader) read() int64 {
	if d.at == nil {
		return d.n.Load()
	}
	return min(d.n.Load(), d.size)
}

func (d *diskReader) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	d.n.Add(int64(n))
	return n, err
}

func (d *diskReader) ReadAt(p []byte, off int64) (int, error) {
	n, err := d.at.ReadAt(p, off)
	d.n.Add(int64(n))
	return n, err
}

// Refill moves the unread text to the front of buffer, fills the rest from src,
// and returns all that the buffer then holds.
func Refill(src io.Reader, buffer, unread []byte) (text []byte, atEOF bool, err error) {
	n := copy(buffer, unread)
	for n < len(buffer) && err == nil {
		var read int
		read, err = src.Read(buffer[n:])
		n += read
	}
	if err == io.EOF {
		return buffer[:n], true, nil
	}
	return buffer[:n], false, err
}

// peek returns up to n bytes without consuming them. The end of the input is
// not an error.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}
