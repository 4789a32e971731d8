package edgelist

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/table"
)

// readRows consumes every whole row of the buffer.
func (r *reader) readRows() error {
	for len(r.text) > 0 {
		if r.plain {
			if err := r.readPairs(); err != nil {
				return err
			}
		}
		cells, size, lines, err := cut(r.splitter, r.separator, r.text, r.atEOF)
		if err != nil {
			return r.errorf(r.line, "%w", err)
		} else if size == 0 {
			return nil
		}
		if len(cells) > 0 {
			if err := r.addRow(cells, r.line); err != nil {
				return r.errorf(r.line, "%w", err)
			}
		} else if size > 2 && isComment(r.text) && r.text[1] > ' ' && r.text[1] != r.text[0] {
			r.hashRows.add(r.line)
		}
		r.text, r.line = r.text[size:], r.line+lines
	}
	return nil
}

// readPairs is the fast path. It consumes lines of two plain numbers, and stops
// at any other. Parsing a batch before looking it up lets the cache misses of a
// large table overlap.
func (r *reader) readPairs() error {
	separator, other := r.separator, r.separator
	if separator == table.Blanks || separator == '\t' {
		separator, other = ' ', '\t'
	}
	for {
		ids := &r.batch
		count, size := scanPairs(r.text, separator, other, ids)
		if count == 0 {
			return nil
		}
		for i := range count {
			node, ok := r.nodes.known(ids[i])
			if !ok {
				var err error
				if node, err = r.nodes.number(ids[i]); err != nil {
					return r.errorf(r.line+i/2, "%w", err)
				}
			}
			ids[i] = uint64(node)
		}
		for i := 0; i < count; i += 2 {
			if err := r.Edges.Add(uint32(ids[i]), uint32(ids[i+1]), 0, 0); err != nil {
				return r.errorf(r.line+i/2, "%w", err)
			}
		}
		r.text, r.line, r.Lines = r.text[size:], r.line+count/2, r.Lines+int64(count/2)
		if count < len(ids) {
			return nil
		}
	}
}

type batch [1024]uint64

// scanPairs fills ids from the lines that text opens with, and returns how many
// ids and bytes that was.
func scanPairs(text []byte, separator, other byte, ids *batch) (count, size int) {
	const window = 2*maxDigits + 16 // a whole line, and room to load eight bytes at its end
	for count < len(ids) && len(text)-size >= window {
		line := (*[window]byte)(text[size:])
		from, n := scanNumber(line[:])
		if n == 0 || line[n] != separator && line[n] != other {
			break
		}
		to, m := scanNumber(line[n+1:])
		end := n + 1 + m
		if line[end] == '\r' {
			end++
		}
		if m == 0 || line[end] != '\n' {
			break
		}
		ids[count], ids[count+1] = from, to
		count, size = count+2, size+end+1
	}
	return count, size
}

// scanNumber reads the digits that text opens with, up to maxDigits, the first
// eight at once. Its size is 0 if there are none, or if a zero leads.
func scanNumber(text []byte) (value uint64, size int) {
	const each = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text) ^ '0'*each
	size = bits.TrailingZeros64((word|(word+0x76*each))&(0x80*each)) / 8 // the first byte above 9
	if size == 0 || byte(word) == 0 && size > 1 {
		return 0, 0
	}
	word <<= (64 - 8*size) & 63
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	value = word * (10000<<32 + 1) >> 32
	for ; size >= 8 && size < maxDigits && text[size]-'0' <= 9; size++ {
		value = value*10 + uint64(text[size]-'0')
	}
	return value, size
}

func isComment(text []byte) bool { return len(text) > 0 && (text[0] == '#' || text[0] == '%') }

// cut is [table.Splitter.Row], without comments. An empty row has no cells.
func cut(s *table.Splitter, separator byte, text []byte, atEOF bool) (cells [][]byte, size, lines int, err error) {
	if len(text) > 0 && text[0] < '0' && isComment(bytes.TrimLeft(text, " \t")) {
		_, size = table.FirstLine(text, atEOF)
		return nil, size, 1, nil
	}
	if size, lines, err = s.Row(text, atEOF); size == 0 || !slices.ContainsFunc(s.Cells, filled) {
		return nil, size, lines, err
	}
	cells = s.Cells
	for i := 1; i < len(cells); i++ {
		switch cell := cells[i]; {
		case len(cell) == 0 || cell[0] != '#' && cell[0] != '{':
		case separator == table.Blanks && i >= 2 && cell[0] == '{':
			cells = cells[:i+1] // NetworkX's dictionary of attributes
		case separator == table.Blanks && i >= 2, i >= 2 && bytes.HasPrefix(cell, []byte("# ")):
			cells = cells[:i]
		}
	}
	if last := len(cells) - 1; separator != table.Blanks && len(cells[last]) > 3 && cells[last][0]-'0' <= 9 {
		if before, _, ok := bytes.Cut(cells[last], []byte(" #")); ok && isNumber(string(bytes.TrimSpace(before))) {
			cells[last] = bytes.TrimSpace(before)
		}
	}
	return cells, size, lines, nil
}

func filled(cell []byte) bool { return len(cell) > 0 }

// addRow adds the arc of any row.
func (r *reader) addRow(cells [][]byte, line int) error {
	if r.header != nil && slices.EqualFunc(cells, r.header, func(cell []byte, name string) bool { return string(cell) == name }) {
		return nil // files were joined
	}
	if err := r.checkWidth(cells); err != nil {
		return err
	}
	var ends [2]uint32
	for i := range ends {
		var err error
		if ends[i], err = r.nodes.named(cells[r.order[i]], line); err != nil {
			return err
		}
	}
	if r.first != nil && r.Lines > 0 && min(ends[0], ends[1]) < 2 {
		r.nodes.firstRecurs = true
	}
	prob, err := r.number(cells, r.opts.ProbColumn, "probability", 1)
	if err != nil {
		return err
	}
	scale, err := r.number(cells, r.opts.ScaleColumn, "delay scale", math.MaxFloat32)
	if err != nil {
		return err
	}
	r.Lines++
	return r.Edges.Add(ends[0], ends[1], prob, scale)
}

// checkWidth refuses a row of another shape than the rest. It could be a list
// of neighbours, or a name with a space in it, or have lost its end.
func (r *reader) checkWidth(cells [][]byte) error {
	from, to := r.order[0], r.order[1]
	switch {
	case len(cells) <= max(from, to) || len(cells[from]) == 0 || len(cells[to]) == 0:
		return fmt.Errorf("expected two node ids, not %s; mend or remove the line", newRow(cells, 0))
	case len(cells) > r.width && slices.ContainsFunc(cells[r.width:], filled), len(cells) < r.width && !r.ragged:
		return fmt.Errorf("the line has %d cells (%s) where others have %d; write one arc a line, with quotes around an id that holds a separator", len(cells), newRow(cells, 0), r.width)
	}
	return nil
}

// number returns a row's value in a column, which must lie from 0 to most.
func (r *reader) number(cells [][]byte, column int, what string, most float64) (float32, error) {
	if column == 0 {
		return 0, nil
	}
	at := r.order[column-1]
	if at >= len(cells) || len(cells[at]) == 0 {
		return 0, fmt.Errorf("the line has no %s in column %d", what, column)
	}
	x, err := strconv.ParseFloat(string(cells[at]), 64)
	if err != nil || r.opts.Table.Decimal != "" {
		if x, err = table.ParseNumber(string(cells[at]), r.opts.Table); err != nil {
			return 0, fmt.Errorf("the %s %w", what, err)
		}
	}
	switch {
	case x >= 0 && x <= most:
		return float32(x), nil
	case most == 1:
		return 0, fmt.Errorf("the probability %s in column %d is not from 0 to 1; if it is a weight or a rating, use --prob wc", input.Quote(string(cells[at])), column)
	}
	return 0, fmt.Errorf("the %s %s in column %d must be finite and not negative", what, input.Quote(string(cells[at])), column)
}
