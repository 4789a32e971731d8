package dip

import (
	"fmt"
	"math"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/handle"
)

// Probability says how likely each arc is to pass the topic on. The zero value
// is the paper's weighted cascade: 1 / the target's in-degree.
type Probability struct {
	probabilityHandle
}

// probabilityHandle is embedded under an unexported name, so that it adds nothing to the API.
type probabilityHandle = handle.Handle[cascade.Probability]

func newProbability(p cascade.Probability) Probability {
	return Probability{probabilityHandle: handle.New(p)}
}

func (p Probability) data() cascade.Probability { return handle.Open(p) }

// ConstantProbability gives every arc the probability p.
func ConstantProbability(p float64) Probability {
	return newProbability(cascade.Probability{Rule: cascade.Constant, Constant: p})
}

// ColumnProbability takes each arc's from the graph; see [GraphOptions].
func ColumnProbability() Probability {
	return newProbability(cascade.Probability{Rule: cascade.Column})
}

// DegreeProbability gives the arc from w to v the probability
//
//	min(1, c · indegree(v)^−inExponent · outdegree(w)^−outExponent),
//
// which is the rule that a network fit measures. Weighted cascade is (1, 1, 0),
// and a constant p is (p, 0, 0). The factor c must be from 0 to 1e9, and the
// exponents from −3 to 3.
func DegreeProbability(c, inExponent, outExponent float64) Probability {
	rule := cascade.DegreeRule{C: c, InExponent: inExponent, OutExponent: outExponent}
	return newProbability(cascade.Probability{Rule: cascade.Degree, Degree: rule})
}

// String returns "wc", "column", the constant, or a form like "degree:c=0.9,in=1,out=0.02".
func (p Probability) String() string {
	switch d := p.data(); d.Rule {
	case cascade.Constant:
		return fmt.Sprint(d.Constant)
	case cascade.Column:
		return "column"
	case cascade.Degree:
		return fmt.Sprintf("degree:c=%g,in=%g,out=%g", d.Degree.C, d.Degree.InExponent, d.Degree.OutExponent)
	default:
		return "wc"
	}
}

// A degree rule is bounded so that its factors fit single precision.
const maxFactor, maxExponent = 1e9, 3

// check needs no look at the rule, since the other rules' parameters are 0.
func (p Probability) check() error {
	constant, degree := p.data().Constant, p.data().Degree
	switch {
	case !(constant >= 0 && constant <= 1):
		return invalidf("Problem.Prob must be a probability from 0 to 1, not %g", constant)
	case !(degree.C >= 0 && degree.C <= maxFactor):
		return invalidf("the c of Problem.Prob must be from 0 to 1e9, not %g", degree.C)
	case !(math.Abs(degree.InExponent) <= maxExponent && math.Abs(degree.OutExponent) <= maxExponent):
		return invalidf("the exponents of Problem.Prob must be from -%d to %d, not %g and %g",
			maxExponent, maxExponent, degree.InExponent, degree.OutExponent)
	}
	return nil
}
