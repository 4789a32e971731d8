package intake

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// SampleRows is how many rows a reader should give [Sink.Choose].
const SampleRows = 2000

// A Table describes the top of a table of arcs.
type Table struct {
	Header []string   // the name of each column; "" where it has none
	Rows   [][]string // the first arcs; a row may lack its last cells

	// FixedEnds says that the format itself makes the first two columns the ends.
	FixedEnds bool
}

// A sample is a table with what is known of its columns.
type sample struct {
	Table
	profiles []*profile // each made when it is first needed
	numbers  table.Options
}

// A profile describes the sampled cells of a column. It leaves out empty ones, and missing values.
type profile struct {
	values      map[string]bool
	cells       int
	integers    int // cells of digits alone
	numbers     int
	zeros       int
	least, most float64 // of the numbers
	rises       bool    // each cell is a whole number above the last
}

func (s *sample) width() int { return len(s.Header) }

func (s *sample) cell(row []string, column int) string {
	if column >= len(row) {
		return ""
	}
	return row[column]
}

func (s *sample) profile(column int) *profile {
	if s.profiles[column] != nil {
		return s.profiles[column]
	}
	p := &profile{values: map[string]bool{}, least: math.Inf(1), most: math.Inf(-1), rises: true}
	for _, row := range s.Rows {
		cell := s.cell(row, column)
		if cell == "" || meansMissing([]byte(cell)) {
			continue
		}
		p.cells++
		p.values[cell] = true
		if digits.Only(cell) {
			p.integers++
		}
		if !strings.ContainsAny(cell, "0123456789") {
			continue
		}
		if x, err := parseNumber([]byte(cell), s.numbers); err == nil {
			p.numbers++
			if x == 0 {
				p.zeros++
			}
			p.rises = p.rises && x > p.most
			p.least, p.most = min(p.least, x), max(p.most, x)
		}
	}
	p.rises = p.rises && p.integral()
	s.profiles[column] = p
	return p
}

// numeric allows for a few broken cells, at which reading will stop with their line.
func (p *profile) numeric() bool { return p.cells > 0 && 2*p.numbers > p.cells }

func (p *profile) integral() bool { return p.cells > 0 && p.integers == p.cells }

func (p *profile) wordy() bool { return p.cells > 0 && !p.numeric() }

func (p *profile) neverRepeats() bool { return p.cells > 0 && len(p.values) == p.cells }

func (p *profile) probabilities() bool { return p.numeric() && p.least >= 0 && p.most <= 1 }

func (p *profile) shared(other *profile) (count int) {
	for value := range p.values {
		if other.values[value] {
			count++
		}
	}
	return count
}

// sameNodes reports whether a later column seems to draw on the same ids as an
// earlier one. Weights and ratings are whole numbers too, but take fewer values.
func (s *sample) sameNodes(earlier, later int) bool {
	a, b := s.profile(earlier), s.profile(later)
	shared := a.shared(b)
	overlap := shared > 0 && 4*shared >= min(len(a.values), len(b.values))
	return overlap && (b.wordy() || b.integral() && 2*len(b.values) >= len(a.values))
}

// find returns the first column whose header passes a test, or -1.
func (s *sample) find(is func(header string) bool) int { return slices.IndexFunc(s.Header, is) }

// describe names a column by its header, or else by its number.
func (s *sample) describe(column int) Column {
	if name := s.Header[column]; name != "" {
		return Column{Name: name, Phrase: "the column " + input.Quote(name)}
	}
	return Column{Name: strconv.Itoa(column + 1), Phrase: fmt.Sprint("column ", column+1)}
}

// list says which columns there are, for a message.
func (s *sample) list() string {
	if !slices.ContainsFunc(s.Header, func(name string) bool { return name != "" }) {
		return fmt.Sprintf("it has %d columns and no header", s.width())
	}
	return table.ListColumns(s.Header)
}

// lookUp finds a column by its number from 1, or by its header: as it is spelt, or else in any spelling.
func (s *sample) lookUp(name string) (int, error) {
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= s.width() {
		return number - 1, nil
	}
	key := table.HeaderKey(name)
	for _, matches := range []func(string) bool{
		func(header string) bool { return header == name },
		func(header string) bool { return key != "" && table.HeaderKey(header) == key },
	} {
		at := s.find(matches)
		if at >= 0 && slices.ContainsFunc(s.Header[at+1:], matches) {
			return -1, fmt.Errorf("two columns are called %s; give the number of the one that is meant", input.Quote(name))
		}
		if at >= 0 {
			return at, nil
		}
	}
	if !digits.Only(name) {
		name = input.Quote(name)
	}
	return -1, fmt.Errorf("the file has no column %s; %s", name, s.list())
}
