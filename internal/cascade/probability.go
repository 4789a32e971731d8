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
