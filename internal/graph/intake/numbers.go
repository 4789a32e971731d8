package intake

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// chooseNumbers finds the columns of the probabilities or weights, and of the delays' factors.
func (s *Sink) chooseNumbers() (err error) {
	c, t, opts := &s.columns, s.sample, s.Options
	if opts.Scale != "" {
		if c.scale, err = s.numberColumn(opts.Scale); err != nil {
			return err
		}
		s.Scale = t.describe(c.scale)
	}
	switch {
	case opts.Prob == "":
		s.mentionNumbers()
		return nil
	case opts.Prob != Any:
		c.prob, err = s.numberColumn(opts.Prob)
	default:
		c.prob = s.likeliestNumbers(opts.Weights)
	}
	switch {
	case err != nil:
		return err
	case c.prob < 0 && opts.CountLines:
		s.Prob.Phrase = "the number of its lines"
		return nil
	case c.prob < 0 && opts.Weights:
		return fmt.Errorf("no column seems to hold weights (%s); name the weights in GraphOptions.ProbName, "+
			"or set GraphOptions.Repeats to combine, which counts an arc's lines", t.list())
	case c.prob < 0:
		return fmt.Errorf("the file has no column 3, or other column, of probabilities (%s); "+
			"leave GraphOptions.ProbColumn at 0, for weighted cascade or a constant", t.list())
	}
	s.Prob = t.describe(c.prob)
	if rival := s.bestNamed(probNames, s.unused()); rival >= 0 && opts.Prob == Any && !opts.Weights {
		s.Warnf("the probabilities were taken from %s, and not from %s; GraphOptions.ProbName chooses another",
			s.Prob.Phrase, t.describe(rival).Phrase)
	}
	return nil
}

// numberColumn finds a column that the caller has named. A number that falls on
// one of the ends counts those as columns 1 and 2, wherever they stand.
func (s *Sink) numberColumn(name string) (int, error) {
	c := s.columns
	at, err := s.sample.lookUp(name)
	if err != nil || at != c.source && at != c.target {
		return at, err
	}
	order := []int{c.source, c.target}
	for column := range s.sample.width() {
		if column != c.index && !slices.Contains(order[:2], column) {
			order = append(order, column)
		}
	}
	if name != strconv.Itoa(at+1) || at < 2 || at >= len(order) {
		return -1, fmt.Errorf("%s holds nodes, so it cannot hold numbers too; %s",
			s.sample.describe(at).Phrase, s.sample.list())
	}
	return order[at], nil
}

// likeliestNumbers returns the unused column that most likely holds weights, or probabilities, or else -1.
func (s *Sink) likeliestNumbers(weights bool) int {
	t := s.sample
	const earliestYear = 1000
	unused := s.unused()
	numeric := slices.DeleteFunc(slices.Clone(unused), func(column int) bool {
		name, p := t.Header[column], t.profile(column)
		holdsIDs := p.integral() && (keyNames.has(name) || NamesNode(name))
		holdsTimes := p.most >= earliestYear && timeWords.within(name)
		return !p.numeric() || holdsIDs || holdsTimes
	})
	// A table's first column beside the ends is taken at its word, whatever it is called.
	firstServes := len(numeric) > 0 && numeric[0] == unused[0] && t.profile(unused[0]).probabilities() && !t.FixedEnds
	names := probNames + " " + weightNames
	if weights {
		names = weightNames + " " + probNames
	}
	switch named := s.bestNamed(names, numeric); {
	case firstServes && !weights:
		return unused[0]
	case named >= 0:
		return named
	case len(numeric) > 0:
		return numeric[0]
	}
	// A column with the name may yet be empty or broken, and reading will say so with the line.
	const third = 2
	for column, name := range t.Header {
		unnamedThird := column == third && name == "" && t.profile(column).cells == 0
		if !s.columns.uses(column) && (names.has(name) || unnamedThird) {
			return column
		}
	}
	return -1
}

// bestNamed returns the one of columns whose header comes first in names, or -1.
func (s *Sink) bestNamed(names vocabulary, columns []int) int {
	best, bestRank := -1, math.MaxInt
	for _, column := range columns {
		if rank := names.rank(s.sample.Header[column]); rank >= 0 && rank < bestRank {
			best, bestRank = column, rank
		}
	}
	return best
}

// mentionNumbers notes a column that could have given probabilities, with advice that suits its values.
func (s *Sink) mentionNumbers() {
	t := s.sample
	at := s.likeliestNumbers(false)
	if at < 0 || !t.profile(at).probabilities() {
		at = s.likeliestNumbers(true)
	}
	if at < 0 || !t.profile(at).numeric() {
		return
	}
	p, column := t.profile(at), t.describe(at).Phrase
	switch allOnes := p.least == 1 && p.most == 1; {
	case allOnes && t.FixedEnds: // which is how some formats say that there are no weights
	case p.probabilities() && (!allOnes || !weightNames.has(t.Header[at])):
		s.Notef("%s was not used; if it holds probabilities, set GraphOptions.ProbColumn to 3", column)
	case p.least < 0:
		s.Notef("%s was not used, so an arc with a negative number counts like any other", column)
	default:
		s.Notef("%s was not used; if it holds counts or weights, set GraphOptions.Weights", column)
	}
}

// numbers returns a row's probability or weight, and its delay's factor.
func (s *Sink) numbers(cells [][]byte) (prob, scale float32, err error) {
	c := &s.columns
	switch {
	case c.prob < 0:
		prob = 1
	case s.Options.Weights:
		prob, err = s.number(cells, c.prob, "weight", math.MaxFloat32)
	default:
		prob, err = s.number(cells, c.prob, "probability", 1)
	}
	if err == nil && c.scale >= 0 {
		scale, err = s.number(cells, c.scale, "delay scale", math.MaxFloat32)
	}
	return prob, scale, err
}

// number returns a row's value in a column, which must lie from 0 to most.
func (s *Sink) number(cells [][]byte, column int, what string, most float64) (float32, error) {
	cell := cellAt(cells, column)
	x, err := parseNumber(cell, s.Options.Table)
	if most == 1 && err == nil && strings.Contains(s.sample.Header[column], "%") && cell[len(cell)-1] != '%' {
		x /= 100 // under a header such as "prob (%)"
	}
	if err == nil && x >= 0 && x <= most {
		return float32(math.Abs(x)), nil // the samplers cannot take a negative zero
	}
	place, quoted := s.sample.describe(column).Phrase, input.Quote(string(cell))
	switch {
	case len(cell) == 0:
		return 0, fmt.Errorf("the arc has no %s in %s", what, place)
	case err != nil:
		return 0, fmt.Errorf("in %s, the %s %w", place, what, err)
	case most == 1 && x > 1:
		return 0, fmt.Errorf("the probability %s in %s is not from 0 to 1; "+
			"if it is a count or a weight, set GraphOptions.Weights", quoted, place)
	case most == 1:
		return 0, fmt.Errorf("the probability %s in %s is not from 0 to 1; if it is a rating, "+
			"leave GraphOptions.ProbColumn at 0, for weighted cascade", quoted, place)
	}
	return 0, fmt.Errorf("the %s %s in %s must be finite and not negative", what, quoted, place)
}

// parseNumber reads a number in any usual spelling, or a percentage.
func parseNumber(cell []byte, opts table.Options) (float64, error) {
	text, percent := bytes.CutSuffix(cell, []byte("%"))
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || opts.Decimal != "" {
		x, err = table.ParseNumber(string(text), opts)
	}
	if percent {
		x /= 100
	}
	return x, err
}

// IsZero reports whether a cell of a matrix says that there is no arc. It is an error if it is no number.
func IsZero(cell []byte) (bool, error) {
	if len(cell) == 0 || string(cell) == "0" || string(cell) == "." || meansMissing(cell) {
		return true, nil
	}
	if truth, err := strconv.ParseBool(string(cell)); err == nil {
		return !truth, nil
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	if err != nil {
		x, err = parseNumber(cell, table.Options{Decimal: "comma"}) // zero is zero under either mark
	}
	return x == 0, err
}
