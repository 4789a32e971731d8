package input

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"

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

// marks lists the byte-order marks, each before any that is a prefix of it.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

const utf8Mark = "\xef\xbb\xbf"

// CheckEncoding reports whether name is a valid [Options.Encoding].
func CheckEncoding(name string) error {
	_, err := lookUp(name)
	return err
}

// lookUp returns the encoding called name, or nil for "".
func lookUp(name string) (encoding.Encoding, error) {
	label := strings.ToLower(strings.TrimSpace(name))
	aliases := map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"latin-1": "latin1", "macroman": "macintosh", "mac-roman": "macintosh", "utf-8-sig": "utf-8", "utf16": "utf-16",
	}
	if alias, ok := aliases[label]; ok {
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
	return nil, fmt.Errorf("unknown encoding %s; try utf-8, utf-16le, windows-1250 to windows-1258, macintosh, shift_jis, gbk, big5 or euc-kr", Quote(name))
}

// decode sets f.content to the text of r.
func (f *File) decode(r *bufio.Reader, opts Options) error {
	named, err := lookUp(opts.Encoding)
	if err != nil {
		return err
	}
	head, err := peek(r, 4096)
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
	for _, mark := range marks {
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
		wide := guessUTF16(head)
		if wide == nil {
			return fmt.Errorf("%w: it holds zero bytes; if it is UTF-16, set Options.Encoding to utf-16le or utf-16be", ErrNotText)
		}
		f.content = transform.NewReader(r, wide.NewDecoder())
		return nil
	}
	t := &textReader{file: f, src: r, named: named, name: opts.Encoding}
	for ; hasPrefix(head, utf8Mark) && err == nil; head = head[len(utf8Mark):] {
		t.isUTF8 = true
		_, err = r.Discard(len(utf8Mark))
	}
	f.content = t
	return err
}

// binaryKind describes a well-known binary format and its cure, or returns "".
func binaryKind(head []byte) string {
	switch {
	case len(head) > 262 && hasPrefix(head[257:], "ustar") && head[99] == 0:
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
	var zeros [2]int
	for i := 0; i+1 < len(head); i += 2 {
		switch lo, hi := head[i], head[i+1]; {
		case hi == 0 && lo < '\t', lo == 0 && hi < 4:
			if lo == hi {
				return nil
			}
		case lo == 0:
			zeros[0]++
		case hi == 0:
			zeros[1]++
		}
	}
	enough := len(head) / 16
	switch {
	case zeros[1] > enough && zeros[1] > 4*zeros[0]:
		return utf16LE
	case zeros[0] > enough && zeros[0] > 4*zeros[1]:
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
		if run++; run > longestRun || charmap.Windows1252.DecodeByte(b) == '\ufffd' {
			return false
		}
	}
	return true
}
