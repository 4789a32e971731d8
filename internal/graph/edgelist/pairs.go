package edgelist

import (
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// readPairs is the fast path. It consumes lines of two plain numbers, and stops
// at any other. Parsing a batch before looking it up lets the cache misses of a
// large table overlap.
func (r *reader) readPairs() error {
	separator, other := r.separator, r.separator
	if separator == table.Blanks || separator == '\t' {
		separator, other = ' ', '\t'
	}
	for {
		ids, nodes := &r.batch, &r.batchNodes
		count, size := scanPairs(r.text, separator, other, ids)
		if count == 0 {
			return nil
		}
		r.nodes.lookUp(ids[:count], nodes[:count])
		for i, id := range ids[:count] {
			if nodes[i] == unknown {
				var err error
				if nodes[i], err = r.nodes.number(id); err != nil {
					return r.errorf(r.line+i/2, "%w", err)
				}
			}
		}
		for i := 0; i < count; i += 2 {
			if err := r.Edges.Add(nodes[i], nodes[i+1], 0, 0); err != nil {
				return r.errorf(r.line+i/2, "%w", err)
			}
		}
		r.text, r.line, r.Lines = r.text[size:], r.line+count/2, r.Lines+int64(count/2)
		if count < len(ids) {
			return nil
		}
	}
}

// A batch holds the ids of some lines, two to a line.
type batch [1024]uint64

// scanPairs fills ids from the lines that text opens with, and returns how many
// ids and bytes that was. It stops at a leading zero, since 007 is not 7.
func scanPairs(text []byte, separator, other byte, ids *batch) (count, size int) {
	const window = 2*digits.Max + 16 // a whole line, and room to load eight bytes at its end
	for count < len(ids)-1 && len(text)-size >= window {
		line := (*[window]byte)(text[size:])
		from, n := digits.Leading(line[:])
		if n == 8 {
			from, n = moreDigits(line[:], from)
		}
		separated := line[n] == separator || line[n] == other
		if n == 0 || !separated || line[0] == '0' && n > 1 {
			break
		}
		rest := line[n+1:]
		to, end := digits.Leading(rest)
		if end == 8 {
			to, end = moreDigits(rest, to)
		}
		if end == 0 || rest[0] == '0' && end > 1 {
			break
		}
		if rest[end] == '\r' {
			end++
		}
		if rest[end] != '\n' {
			break
		}
		ids[count], ids[count+1] = from, to
		count, size = count+2, size+n+end+2
	}
	return count, size
}

// moreDigits goes on from the value of a number's first eight digits.
func moreDigits(text []byte, value uint64) (_ uint64, size int) {
	for size = 8; size < digits.Max && isDigit(text[size]); size++ {
		value = value*10 + uint64(text[size]-'0')
	}
	return value, size
}
