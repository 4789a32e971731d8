package input

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// byteOrderMarks lists the marks of the wide encodings, each before any that is a prefix of it.
var byteOrderMarks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{bytes: "\xff\xfe\x00\x00", encoding: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{bytes: "\x00\x00\xfe\xff", encoding: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{bytes: "\xff\xfe", encoding: utf16LE},
	{bytes: "\xfe\xff", encoding: utf16BE},
}

const utf8Mark = "\xef\xbb\xbf"

// headSize is how many bytes are looked at to tell a file's kind and encoding.
const headSize = 4096

// encodingAliases maps the names that Python and Windows use to those of the web.
var encodingAliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "macroman": "macintosh", "mac-roman": "macintosh", "utf-8-sig": "utf-8", "utf16": "utf-16",
}

// CheckEncoding reports whether name is a valid [Options.Encoding].
func CheckEncoding(name string) error {
	_, err := encodingNamed(name)
	return err
}

// encodingNamed returns the encoding called name, or nil for "".
func encodingNamed(name string) (encoding.Encoding, error) {
	label := strings.ToLower(strings.TrimSpace(name))
	if alias, ok := encodingAliases[label]; ok {
		label = alias
	}
	if label == "" {
		return nil, nil
	}
	if enc, err := htmlindex.Get(label); err == nil && enc != encoding.Replacement {
		return enc, nil
	}
	if enc, err := ianaindex.IANA.Encoding(label); err == nil && enc != nil {
		return enc, nil
	}
	return nil, fmt.Errorf("unknown encoding %s; try utf-8, utf-16le, windows-1250 to windows-1258, "+
		"macintosh, shift_jis, gbk, big5 or euc-kr", Quote(name))
}

// decode sets f.content to the text of r.
func (f *File) decode(r *bufio.Reader, opts Options) error {
	named, err := encodingNamed(opts.Encoding)
	if err != nil {
		return err
	}
	head, err := peek(r, headSize)
	if err != nil {
		return err
	}
	for _, magic := range opts.Magic {
		if hasPrefix(head, magic) {
			f.Magic, f.content = magic, r
			return nil
		}
	}
	if kind := binaryKind(head); kind != "" {
		return fmt.Errorf("%w but %s", ErrNotText, kind)
	}
	for _, mark := range byteOrderMarks {
		if hasPrefix(head, mark.bytes) {
			_, err := r.Discard(len(mark.bytes))
			f.content = transform.NewReader(r, mark.encoding.NewDecoder())
			return err
		}
	}
	if named == utf16LE || named == utf16BE || named == japanese.ISO2022JP {
		// These cannot be told from UTF-8 by their bytes above 127.
		if bytes.ContainsAny(head, "\x00\x1b") || !isASCII(head) {
			f.content = transform.NewReader(r, named.NewDecoder())
			return nil
		}
		named = nil
	}
	if bytes.IndexByte(head, 0) >= 0 {
		if wide := guessUTF16(head); wide != nil {
			f.content = transform.NewReader(r, wide.NewDecoder())
			return nil
		}
		if !opts.AllowZeros {
			return f.explainZeros(head)
		}
	}
	t := &textReader{file: f, src: r, named: named, name: opts.Encoding}
	if name := declaredEncoding(head); named == nil && name != "" {
		if enc, err := encodingNamed(name); err == nil && enc != unicode.UTF8 && enc != utf16LE && enc != utf16BE {
			t.named, t.name = enc, name
		}
	}
	f.content = t
	// A file that was saved twice may have the mark twice.
	for ; hasPrefix(head, utf8Mark); head = head[len(utf8Mark):] {
		t.isUTF8 = true
		if _, err := r.Discard(len(utf8Mark)); err != nil {
			return err
		}
	}
	return nil
}

// declaredEncoding returns the encoding that an XML declaration names, or "".
func declaredEncoding(head []byte) string {
	if !hasPrefix(head, "<?xml") {
		return ""
	}
	declaration, _, _ := bytes.Cut(head, []byte("?>"))
	_, rest, _ := bytes.Cut(declaration, []byte("encoding"))
	name, _, _ := strings.Cut(strings.TrimLeft(strings.ReplaceAll(string(rest), "'", `"`), ` ="`), `"`)
	return name
}

// explainZeros tells text with stray zero bytes from a file of another kind.
func (f *File) explainZeros(head []byte) error {
	before, _, _ := bytes.Cut(head, []byte{0})
	withoutZeros := bytes.ReplaceAll(wholeRunes(head), []byte{0}, nil)
	opensAsText := len(before) >= 8 && (utf8.Valid(withoutZeros) || looksWestern(withoutZeros))
	if !opensAsText {
		return fmt.Errorf("%w: it holds zero bytes; "+
			"if it is UTF-16, set Options.Encoding to utf-16le or utf-16be", ErrNotText)
	}
	line := 1 + bytes.Count(before, []byte{'\n'})
	return Errorf(f.Path, line, "%w; remove it", ErrZeroByte)
}

// binaryKind describes a well-known binary format and its cure, or returns "".
func binaryKind(head []byte) string {
	// A tar header opens with a name, padded with zeros, and has its magic further on.
	const tarNameSize, tarMagicAt = 100, 257
	switch {
	case len(head) > tarMagicAt && hasPrefix(head[tarMagicAt:], "ustar") && head[tarNameSize-1] == 0:
		return "a tar archive; unpack it and name the file to read"
	case hasPrefix(head, "\xd0\xcf\x11\xe0"):
		return "a spreadsheet or another office document; save it as CSV"
	case hasPrefix(head, "PAR1\x15"):
		return "a Parquet file; save it as CSV"
	case hasPrefix(head, "7z\xbc\xaf"), hasPrefix(head, "Rar!\x1a"), hasPrefix(head, "\x04\x22\x4d\x18"):
		return "a 7z, RAR or LZ4 archive; unpack it first"
	case hasPrefix(head, "%PDF-"):
		return "a PDF document"
	}
	return ""
}

// guessUTF16 recognises UTF-16 without a mark by where its zero bytes fall:
// digits, separators and line ends all have a zero high byte.
func guessUTF16(head []byte) encoding.Encoding {
	var asLittle, asBig int // pairs that are an ASCII character in each byte order
	for i := 0; i+1 < len(head); i += 2 {
		switch first, second := head[i], head[i+1]; {
		case first == 0 && second == 0:
			return nil
		case first == 0 && second >= 4: // lower ones are accented letters in the other order
			asBig++
		case second == 0 && first >= '\t':
			asLittle++
		}
	}
	// An eighth of the characters must be such, and far more in one order than in the other.
	enough := len(head) / 16
	switch {
	case asLittle > enough && asLittle > 4*asBig:
		return utf16LE
	case asBig > enough && asBig > 4*asLittle:
		return utf16BE
	}
	return nil
}

// looksWestern reports whether text is plausible as Windows-1252, where accented
// letters stand among plain ones. Other scripts fill whole words with high bytes.
func looksWestern(text []byte) bool {
	const longestRun = 3
	run := 0
	for _, b := range text {
		if b < 0x80 {
			run = 0
			continue
		}
		run++
		if run > longestRun || charmap.Windows1252.DecodeByte(b) == '\ufffd' {
			return false
		}
	}
	return true
}
