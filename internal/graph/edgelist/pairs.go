package edgelist

import (
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// readPairs is the fast path. It consumes lines of two plain numbers, and stops at any other.
func (r *reader) readPairs() error {
	separator, other := r.separator, r.separator
	if separator == table.Blanks || separator == '\t' {
		separator, other = ' ', '\t'
	}
	for {
		count, size := scanPairs(r.text, separator, other, &r.batch)
		if at, err := r.AddPairs(&r.batch, count); err != nil {
			return r.Errorf(r.line+at, "%w", err)
		}
		r.text, r.line = r.text[size:], r.line+count/2
		if count < len(r.batch) {
			return nil
		}
	}
}

// scanPairs fills ids from the lines that text opens with, and returns how many
// ids and bytes that was. It stops at a leading zero, since 007 is not 7.
func scanPairs(text []byte, separator, other byte, ids *intake.Batch) (count, size int) {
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
