package dip

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/words"
)

// Values and costs are bounded so that their sums fit an int, and their ratios single precision.
const (
	valueRange = "0, or from 1e-9 to 1e15"
	maxTotal   = 1e18
)

func isValue(x float64) bool { return x == 0 || x >= 1e-9 && x <= 1e15 }

// ids returns those that v lists, in order. It is nil if v is.
func (v *Values) ids() []string {
	if v == nil {
		return nil
	}
	return slices.Sorted(maps.Keys(v.ByID))
}

// byNode returns the values of g's nodes, given the numbers of those that v lists.
func (v *Values) byNode(g *Graph, ids []string, numbers map[string]uint32) ([]float64, error) {
	listed, err := resolve(numbers, ids, "in Problem.Values,")
	if err != nil {
		return nil, err
	}
	values := slices.Repeat([]float64{v.Others}, g.data().Nodes())
	for i, id := range ids {
		if values[listed[i]] = v.ByID[id]; !isValue(v.ByID[id]) {
			return nil, invalidf("the value of %s must be %s, not %g", input.Quote(id), valueRange, v.ByID[id])
		}
	}
	total := floats.Sum(values)
	switch {
	case total == 0:
		return nil, invalidf("Problem.Values makes every node worth 0, so there is nothing to reach")
	case total > maxTotal:
		return nil, invalidf("Problem.Values sum to %g, and at most 1e18 is allowed; give them in a larger unit", total)
	}

	// Each is rounded up to the last bit of twice the total, so that all their sums are exact.
	const mantissaBits, mostRounding = 53, 1.001
	_, exponent := math.Frexp(2 * total)
	quantum := math.Ldexp(1, exponent-mantissaBits)
	for node, value := range values {
		if values[node] = math.Ceil(value/quantum) * quantum; values[node] > mostRounding*value {
			return nil, invalidf("the value of %s, %g, is too small to be added to a total of %g; "+
				"make it 0, or lower the largest values", input.Quote(g.data().Names.Name(uint32(node))), value, total)
		}
	}
	return values, nil
}

// needOf returns the goal that a pair of fields gives, and whether the population of g can meet it.
func needOf(g engine.Goal, goal int, value float64) (need float64, isPossible bool) {
	const rounding = 1 + 1e-14 // a caller's own total may be a little above g's
	need = cmp.Or(value, float64(goal))
	if g.InValue && need <= g.Total*rounding {
		need = min(need, g.Total)
	}
	return need, need <= g.Total
}

// amount writes a goal, whether it is a number of nodes or a value.
func amount(x float64) string {
	if x = tidied(x); x == math.Trunc(x) && x <= maxTotal {
		return words.Count(int64(x))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// tidied drops the digits of a sum of values that are only the rounding of its terms.
func tidied(x float64) float64 {
	const digits = 10
	if x >= math.Pow10(digits) {
		return math.Round(x)
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
