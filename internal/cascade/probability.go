package cascade

import "github.com/tapdip/tapdip/internal/graph"

// Probability is a rule with its parameters.
type Probability struct {
	Rule     Rule
	Constant float64    // under Constant
	Degree   DegreeRule // under Degree
}

// Network is [NewNetwork] or [NewDegreeNetwork], as the rule requires.
func (p Probability) Network(g *graph.Graph, delay func(p float64) float64, horizon float64) *Network {
	if p.Rule == Degree {
		return NewDegreeNetwork(g, p.Degree, delay, horizon)
	}
	return NewNetwork(g, p.Rule, p.Constant, delay)
}

// A Handle lets an exported type carry a Probability without exporting it: the
// type embeds the Handle, and other packages of this module call [ProbabilityOf].
type Handle struct{ probability Probability }

// NewHandle returns a handle on p.
func NewHandle(p Probability) Handle { return Handle{probability: p} }

func (h Handle) open() Probability { return h.probability }

// ProbabilityOf returns what is inside a value that embeds a Handle, such as a dip.Probability.
func ProbabilityOf(holder interface{ open() Probability }) Probability { return holder.open() }
