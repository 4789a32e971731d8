package document

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// gml reads GML: a list of keys, each with a number, a string, or another list in brackets.
type gml struct {
	*builder
	tokens   *bufio.Scanner
	line     int
	graphs   int
	directed bool
}

func readGML(src io.Reader, b *builder) error {
	g := &gml{builder: b, line: 1}
	g.tokens = newScanner(src, g.splitToken)
	err := g.readList(0, func(key, value string) error {
		if key != "graph" || value != "[" {
			return g.skip(value, 0)
		}
		if g.graphs++; g.graphs > 1 {
			return errSecondGraph
		}
		return g.readList(1, g.takeInGraph)
	})
	if err != nil {
		return b.locate(g.line, err)
	}
	if err := b.finish(); err != nil {
		return err
	}
	if !g.directed {
		b.SayUndirected()
	}
	return b.useLabels()
}

// newScanner returns a scanner whose tokens may be of MaxToken bytes.
func newScanner(src io.Reader, split bufio.SplitFunc) *bufio.Scanner {
	s := bufio.NewScanner(src)
	s.Buffer(make([]byte, 64<<10), MaxToken)
	s.Split(split)
	return s
}

func scanError(s *bufio.Scanner) error {
	if errors.Is(s.Err(), bufio.ErrTooLong) {
		return errLongToken
	}
	return s.Err()
}

// splitToken cuts off a bracket, a word, or a string with its quotes, and counts lines.
func (g *gml) splitToken(text []byte, atEOF bool) (size int, token []byte, err error) {
	start := 0
	for {
		start = len(text) - len(bytes.TrimLeft(text[start:], " \t\r\n"))
		commentSize := -1
		if start < len(text) && text[start] == '#' {
			commentSize = bytes.IndexAny(text[start:], "\r\n")
		}
		if commentSize < 0 {
			break
		}
		start += commentSize
	}
	length := tokenLength(text[start:])
	switch {
	case length < 0 && atEOF && start < len(text) && text[start] == '"':
		return 0, nil, errCutOff
	case length < 0 && atEOF && start < len(text) && text[start] != '#':
		token = text[start:]
	case length > 0:
		token = text[start : start+length]
	}
	size = start + len(token)
	g.line += bytes.Count(text[:size], []byte{'\n'})
	return size, token, nil
}

// tokenLength returns that of the token which text opens with, or -1 if its end is not in sight.
func tokenLength(text []byte) int {
	switch {
	case len(text) == 0 || text[0] == '#':
		return -1
	case text[0] == '[' || text[0] == ']':
		return 1
	case text[0] != '"':
		return bytes.IndexAny(text, " \t\r\n[]")
	}
	if inside := bytes.IndexByte(text[1:], '"'); inside >= 0 {
		return inside + 2
	}
	return -1
}

// readList visits the keys and values of a list, up to its end. The value of an
// inner list is "[", and visit must then consume it. The file is the list at depth 0.
func (g *gml) readList(depth int, visit func(key, value string) error) error {
	if depth > MaxDepth {
		return errTooDeep
	}
	for g.tokens.Scan() {
		key := g.tokens.Text()
		if key == "]" && depth > 0 {
			return nil
		}
		if !g.tokens.Scan() {
			return cmp.Or(scanError(g.tokens), errCutOff)
		}
		value := g.tokens.Text()
		if strings.ContainsAny(key[:1], `[]"`) || value == "]" {
			return fmt.Errorf("%w: expected a GML key and its value, not %s", input.ErrDamaged, input.Quote(key+" "+value))
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
	if err := scanError(g.tokens); err != nil || depth == 0 {
		return err
	}
	return errCutOff
}

// skip consumes a value of a list at some depth.
func (g *gml) skip(value string, depth int) error {
	if value != "[" {
		return nil
	}
	return g.readList(depth+1, func(_, value string) error { return g.skip(value, depth+1) })
}

func (g *gml) takeInGraph(key, value string) error {
	if key == "directed" {
		g.directed = unquote(value) == "1"
	}
	if value != "[" || key != "node" && key != "edge" {
		return g.skip(value, 1)
	}
	line := g.line
	attributes, err := g.readAttributes()
	if err != nil {
		return err
	}
	take := func(name string) (value string) {
		if at := slices.IndexFunc(attributes, func(a attribute) bool { return a.name == name }); at >= 0 {
			value = attributes[at].value
			attributes = slices.Delete(attributes, at, at+1)
		}
		return value
	}
	if key == "node" {
		return g.addNode(take("id"), cmp.Or(take("label"), take("name")), line)
	}
	e := edge{source: take("source"), target: take("target"), line: line}
	e.attributes = attributes
	return g.addEdge(e)
}

// readAttributes reads the list of a node or an edge, without the lists within it.
func (g *gml) readAttributes() (all []attribute, err error) {
	const depth = 2
	err = g.readList(depth, func(key, value string) error {
		if len(all) == MaxAttributes {
			return errManyAttributes
		}
		if value != "[" {
			all = append(all, attribute{name: key, value: unquote(value)})
		}
		return g.skip(value, depth)
	})
	return all, err
}

// unquote returns the text of a value. A string has entities such as &#233; for all but ASCII.
func unquote(value string) string {
	if value[0] != '"' {
		return value
	}
	return strings.TrimSpace(html.UnescapeString(value[1 : len(value)-1]))
}
