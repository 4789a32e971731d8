package dip

import (
	"fmt"

	"github.com/tapdip/tapdip/internal/cascade"
)

// Probability says how likely each arc is to pass the topic on. The zero value
// is the paper's weighted cascade: 1 / the target's in-degree.
type Probability struct {
	rule cascade.Rule
	p    float64
}

// ConstantProbability gives every arc the probability p.
func ConstantProbability(p float64) Probability { return Probability{rule: cascade.Constant, p: p} }

// ColumnProbability takes each arc's from the graph; see [GraphOptions].
func ColumnProbability() Probability { return Probability{rule: cascade.Column} }

// String returns "wc", "column" or the constant.
func (p Probability) String() string {
	switch p.rule {
	case cascade.Constant:
		return fmt.Sprint(p.p)
	case cascade.Column:
		return "column"
	default:
		return "wc"
	}
}

func (p Probability) check() error {
	if p.rule == cascade.Constant && !(p.p >= 0 && p.p <= 1) {
		return invalidf("Problem.Prob must be a probability from 0 to 1, not %g", p.p)
	}
	return nil
}
