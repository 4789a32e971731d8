package document

import (
	"bytes"
	"encoding/xml"
	"io"
	"regexp"
	"strings"
)

// A Format is a kind of document.
type Format string

// The formats.
const (
	GraphML Format = "GraphML"
	GEXF    Format = "GEXF"
	GML     Format = "GML"
	Pajek   Format = "Pajek"
)

// HeadSize is how much of a file's text [Detect] should be given.
const HeadSize = 16 << 10

// Detect returns the format of the text that opens with head, or "" if it is none of them.
func Detect(head []byte) Format {
	head = skipComments(head)
	switch {
	case len(head) == 0 || '0' <= head[0] && head[0] <= '9':
		return ""
	case head[0] == '<':
		return map[string]Format{"graphml": GraphML, "gexf": GEXF}[rootElement(head)]
	case regexp.MustCompile(`^(?i)\*(vertices|network)\b`).Match(head):
		return Pajek
	case regexp.MustCompile(`^((?i:creator|version|comment)\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[`).Match(head):
		return GML
	}
	return ""
}

// skipComments drops white space, and lines that start with # or %.
func skipComments(text []byte) []byte {
	for {
		text = bytes.TrimLeft(text, " \t\r\n")
		end := bytes.IndexAny(text, "\r\n")
		if end < 0 || text[0] != '#' && text[0] != '%' {
			return text
		}
		text = text[end:]
	}
}

func rootElement(head []byte) string {
	d := newDecoder(bytes.NewReader(head))
	for {
		token, err := d.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return strings.ToLower(start.Name.Local)
		}
	}
}

// newDecoder returns a decoder of text that package input has made UTF-8, whatever it declares.
func newDecoder(text io.Reader) *xml.Decoder {
	d := xml.NewDecoder(text)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d
}
