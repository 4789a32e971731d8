package document

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// pajek reads Pajek's .net: sections that open with a line such as "*Arcs". The vertices are numbered from 1.
type pajek struct {
	*builder
	line      int
	section   string
	vertices  uint64
	countLine int
	matrixRow uint64
}

func readPajek(src io.Reader, b *builder) error {
	p := &pajek{builder: b}
	b.implyWeight()
	lines := newScanner(src, func(text []byte, atEOF bool) (int, []byte, error) {
		line, size := table.FirstLine(text, atEOF)
		if size == 0 {
			return 0, nil, nil
		}
		return size, line, nil
	})
	for lines.Scan() {
		p.line++
		if err := p.take(splitPajek(lines.Text())); err != nil {
			return b.locate(p.line, err)
		}
	}
	if err := scanError(lines); err != nil {
		return b.locate(p.line+1, err)
	}
	if err := p.endSection(); err != nil {
		return b.locate(p.line, err)
	}
	if err := b.finish(); err != nil {
		return err
	}
	return b.useLabels()
}

// splitPajek cuts a line at blanks, but not within a label.
func splitPajek(line string) (cells []string) {
	for {
		line = strings.TrimLeft(line, " \t")
		if line == "" {
			return cells
		}
		end := strings.IndexAny(line, " \t")
		if end < 0 {
			end = len(line)
		}
		cell := line[:end]
		if line[0] == '"' && len(cells) <= 1 { // only a label is in quotes, and it may hold others
			if at := strings.Index(strings.ReplaceAll(line[1:], "\t", " ")+" ", `" `); at >= 0 {
				cell, end = line[1:at+1], at+2
			}
		}
		cells, line = append(cells, strings.TrimSpace(cell)), line[end:]
	}
}

func (p *pajek) take(cells []string) error {
	switch {
	case len(cells) == 0 || strings.HasPrefix(cells[0], "%") || strings.HasPrefix(cells[0], "#"):
		return nil
	case strings.HasPrefix(cells[0], "*"):
		return p.startSection(strings.ToLower(cells[0]), cells[1:])
	case p.section == "*matrix":
		return p.takeMatrixRow(cells)
	case p.section == otherData:
		return nil
	}
	first, err := p.vertex(cells[0])
	if err != nil {
		return err
	}
	switch p.section {
	case "*vertices":
		return p.addNode(first, append(cells, "")[1], p.line)
	case "*arcslist", "*edgeslist":
		for _, other := range cells[1:] {
			if err := p.addLine(first, other, ""); err != nil {
				return err
			}
		}
		return nil
	}
	cells = append(cells, "", "")
	return p.addLine(first, cells[1], cells[2])
}

// otherData stands for the partitions and vectors that may follow the network in a project file.
const otherData = "*partition"

func (p *pajek) startSection(name string, rest []string) error {
	if err := p.endSection(); err != nil {
		return err
	}
	switch name {
	case "*network":
		if p.countLine != 0 {
			return errSecondGraph
		}
	case "*vertices":
		if p.section == otherData {
			return nil
		}
		return p.countVertices(append(rest, "")[0])
	case "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix":
		p.section, p.matrixRow = name, 0
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy":
		p.section = otherData
	default:
		return fmt.Errorf("%s is no section of a Pajek network", input.Quote(name))
	}
	return nil
}

func (p *pajek) countVertices(count string) (err error) {
	if p.countLine != 0 {
		return errSecondGraph
	}
	if p.vertices, err = strconv.ParseUint(count, 10, 63); err != nil && !errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("expected the number of vertices, not %s", input.Quote(count))
	}
	if p.vertices > graph.MaxNodes {
		return fmt.Errorf("the graph is %w: the line claims %.30s nodes, and the limit is %d",
			input.ErrTooLarge, count, graph.MaxNodes)
	}
	p.section, p.countLine = "*vertices", p.line
	return nil
}

// endSection adds the vertices that were counted but not listed, or checks that a matrix is whole.
func (p *pajek) endSection() error {
	switch {
	case p.section == "*matrix" && p.matrixRow < p.vertices:
		return fmt.Errorf("the matrix has %d of its %d rows; %w", p.matrixRow, p.vertices, errCutOff)
	case p.section != "*vertices":
		return nil
	}
	if err := p.AddUnlisted(1, p.vertices); err != nil {
		return p.locate(p.countLine, err)
	}
	unlisted := int(p.vertices) - len(p.nodes)
	if err := p.Reserve(nodeBytes * int64(unlisted)); err != nil {
		return err
	}
	p.nodes = append(p.nodes, slices.Repeat([]node{{line: p.countLine, declared: true}}, unlisted)...)
	return nil
}

// vertex returns the id of the vertex with a number.
func (p *pajek) vertex(cell string) (string, error) {
	number, err := strconv.ParseUint(cell, 10, 63)
	if err != nil || number < 1 || number > p.vertices {
		return "", fmt.Errorf("expected a vertex's number from 1 to %d, not %s", p.vertices, input.Quote(cell))
	}
	return strconv.FormatUint(number, 10), nil
}

// addLine adds an arc or an edge, as the section says. What follows its ends is a weight if it is a number.
func (p *pajek) addLine(source, target, weight string) (err error) {
	e := edge{source: source, line: p.line}
	if e.target, err = p.vertex(target); err != nil {
		return err
	}
	if strings.HasPrefix(p.section, "*edges") {
		e.kind = graph.Both
	}
	if weight != "" && strings.ContainsAny(weight[:1], "0123456789.+-") {
		e.attributes = []attribute{{name: impliedWeight, value: weight}}
	}
	return p.addEdge(e)
}

func (p *pajek) takeMatrixRow(cells []string) error {
	if p.matrixRow++; p.matrixRow > p.vertices || uint64(len(cells)) != p.vertices {
		return fmt.Errorf("the matrix must have %d rows of as many entries, and row %d has %d",
			p.vertices, p.matrixRow, len(cells))
	}
	for column, cell := range cells {
		zero, err := intake.IsZero([]byte(cell))
		if err == nil && !zero {
			err = p.addLine(strconv.FormatUint(p.matrixRow, 10), strconv.Itoa(column+1), cell)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
