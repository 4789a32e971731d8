package document

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// An element is an XML element that is open.
type element struct {
	name       string
	attributes []xml.Attr
	line       int
	parent     *element // nil for the root
	text       []byte
}

// get returns the value of an attribute, or "".
func (e *element) get(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (e *element) content() string { return strings.TrimSpace(string(e.text)) }

// is reports whether the element has a name, and its parent another.
func (e *element) is(name, parent string) bool {
	return e.name == name && e.parent != nil && e.parent.name == parent
}

// walkXML calls open at the start of each element, and shut at its end, when its
// text is known. No entity is expanded but XML's own five, and nothing is fetched.
func (b *builder) walkXML(src io.Reader, open, shut func(*element) error) error {
	limited := &tokenLimit{Reader: bufio.NewReaderSize(src, 64<<10)}
	d := newDecoder(limited)
	var current *element
	for depth := 0; ; {
		limited.room = MaxToken
		line, _ := d.InputPos()
		token, err := d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			current = &element{name: token.Name.Local, attributes: token.Attr, line: line, parent: current}
			if depth++; depth > MaxDepth {
				return b.locate(line, errTooDeep)
			}
			err = open(current)
		case xml.CharData:
			err = current.addText(token)
		case xml.EndElement:
			err = b.locate(current.line, shut(current))
			current, depth = current.parent, depth-1
		}
		if err == io.EOF { //nolint:errorlint // the decoder returns io.EOF itself
			return nil
		}
		if err != nil {
			return b.explainXML(line, err)
		}
	}
}

// addText keeps an element's text, but not the white space between its children.
func (e *element) addText(text []byte) error {
	if e == nil || len(e.text) == 0 && strings.TrimSpace(string(text)) == "" {
		return nil
	}
	if e.text = append(e.text, text...); len(e.text) > MaxToken {
		return errLongToken
	}
	return nil
}

func (b *builder) explainXML(line int, err error) error {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !ok:
		return b.locate(line, err)
	case strings.Contains(syntax.Msg, "unexpected EOF"):
		return b.locate(syntax.Line, errCutOff)
	}
	return b.locate(syntax.Line, fmt.Errorf("%w: bad XML (%.200s); export it again", input.ErrDamaged, syntax.Msg))
}

// tokenLimit ends a token that outgrows its room, before the decoder holds it all.
type tokenLimit struct {
	*bufio.Reader
	room int
}

func (t *tokenLimit) ReadByte() (byte, error) {
	if t.room--; t.room < 0 {
		return 0, errLongToken
	}
	return t.Reader.ReadByte()
}
