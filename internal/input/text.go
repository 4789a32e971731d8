package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// textReader passes ASCII and UTF-8 through. The first stretch of the file that
// is not ASCII decides between UTF-8 and a code page, however late it comes.
type textReader struct {
	file  *File
	src   *bufio.Reader
	named encoding.Encoding // from Options.Encoding, or nil
	name  string            // Options.Encoding as it was given

	checked int       // buffered bytes known to be good
	lines   int       // line ends in all the bytes checked
	isUTF8  bool      // a mark or a multi-byte character has been seen
	decoded io.Reader // the rest of the file, once it has proved not to be UTF-8
}

func (t *textReader) Read(p []byte) (int, error) {
	if t.checked == 0 && t.decoded == nil {
		if err := t.check(); err != nil {
			return 0, err
		}
	}
	if t.decoded != nil {
		return t.decoded.Read(p)
	}
	n, err := t.src.Read(p[:min(len(p), t.checked)])
	t.checked -= n
	return n, err
}

// check examines the next buffer of bytes.
func (t *textReader) check() error {
	chunk, err := peek(t.src, bufferSize)
	switch {
	case err != nil:
		return err
	case len(chunk) == 0:
		return io.EOF
	}
	switch ascii := asciiPrefix(chunk); {
	case ascii == len(chunk): // the same in every encoding
	case ascii > 0 && !t.isUTF8:
		chunk = chunk[:ascii] // the next call then decides on a full buffer of what follows
	default:
		if len(chunk) == bufferSize {
			chunk = wholeRunes(chunk)
		}
		if !utf8.Valid(chunk) {
			return t.fallBack(chunk)
		}
		if !t.isUTF8 && t.named != nil && t.named != unicode.UTF8 {
			t.file.warnf("read as UTF-8, which it is, and not as %s", t.name)
		}
		t.isUTF8 = true
	}
	t.checked = len(chunk)
	t.lines += bytes.Count(chunk, []byte{'\n'})
	return nil
}

// fallBack chooses an encoding for the rest of the file, which opens with chunk.
func (t *textReader) fallBack(chunk []byte) error {
	valid := utf8Prefix(chunk)
	line := t.lines + 1 + bytes.Count(chunk[:valid], []byte{'\n'})
	enc := t.named
	switch {
	case enc == unicode.UTF8:
		t.file.warnf("bytes that are not UTF-8, the first on line %d, were read as \ufffd", line)
	case t.isUTF8, enc == nil && valid > 0 && looksMixed(chunk):
		return Errorf(t.file.Path, line, "%w here (byte 0x%02X), though it is elsewhere; "+
			"mend the line, or set Options.Encoding to utf-8 to read such bytes as \ufffd", ErrEncoding, chunk[valid])
	case enc != nil: // the caller has named the code page
	case looksWestern(chunk) && !looksMixed(chunk):
		enc = charmap.Windows1252
		t.file.warnf("line %d is not UTF-8, so the file was read as Windows-1252; "+
			"if names look wrong, set Options.Encoding", line)
	default:
		return Errorf(t.file.Path, line, "%w (byte 0x%02X), and the file does not say what it is; "+
			"set Options.Encoding, such as windows-1251, shift_jis or gbk, or utf-8 to overlook stray bytes",
			ErrEncoding, chunk[valid])
	}
	t.decoded = transform.NewReader(t.src, enc.NewDecoder())
	return nil
}

// utf8Prefix returns the number of bytes of valid UTF-8 that b opens with.
func utf8Prefix(b []byte) int {
	n := 0
	for {
		r, size := utf8.DecodeRune(b[n:])
		if r == utf8.RuneError && size <= 1 {
			return n
		}
		n += size
	}
}

// looksMixed reports whether text has as many well-formed multi-byte characters
// as stray bytes, which text in a code page has only by rare chance.
func looksMixed(text []byte) bool {
	balance := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		text = text[size:]
	}
	return balance >= 0
}

// wholeRunes drops a character that the end of b cuts in two.
func wholeRunes(b []byte) []byte {
	for i := len(b) - 1; i >= max(0, len(b)-utf8.UTFMax); i-- {
		if utf8.RuneStart(b[i]) {
			if !utf8.FullRune(b[i:]) {
				return b[:i]
			}
			break
		}
	}
	return b
}

func isASCII(b []byte) bool { return asciiPrefix(b) == len(b) }

// asciiPrefix returns the number of ASCII bytes that b opens with.
func asciiPrefix(b []byte) int {
	// Every byte of every file passes here, so 32 are tested at a time.
	const highBits = 0x8080808080808080
	word := binary.LittleEndian.Uint64
	rest := b
	for len(rest) >= 32 && (word(rest)|word(rest[8:])|word(rest[16:])|word(rest[24:]))&highBits == 0 {
		rest = rest[32:]
	}
	for len(rest) > 0 && rest[0] < utf8.RuneSelf {
		rest = rest[1:]
	}
	return len(b) - len(rest)
}
