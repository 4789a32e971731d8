package engine

import (
	"math"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/cover"
)

// Choice is what a method found for a task: seeds, or a shortfall.
type Choice struct {
	Seeds       []uint32
	Certificate *Certificate // nil if the seeds have none
	Shortfall   *Shortfall   // nil if there are seeds
	Runs        *Outcomes    // fresh runs of uncertified seeds, if the method made them

	Schedule Schedule // that the seeds were chosen for
	Probes   []Probe
	Samples  int // RR sets behind the choice
}

// Certificate is the runs which show that seeds meet their goals.
type Certificate struct {
	Runs *Outcomes
	Test Test // that they passed
	Len  int  // of their prefix in its order
}

// Test says how the prefixes of one order are certified.
type Test struct {
	Purpose Purpose // of the runs
	Share   float64 // of the certificate's chance of error
	Anchor  int     // the length that gets most of that share where it is divided
}

// Probe is what trending at a given time would cost, by the RR sets.
type Probe struct {
	Time    float64
	Cost    float64
	AtLeast bool // the search gave up at Cost
}

// Solution is a choice with what it is compared to.
type Solution struct {
	Choice
	Static []uint32 // the seeds for r = 1; nil if there are none
	Bounds Bounds
}

// Bounds are the fewest seeds, and the least cost, that can meet the goals in full.
type Bounds struct{ Seeds, Cost float64 }

// FewestSeeds rounds the bound on the seeds up.
func (b Bounds) FewestSeeds() int { return int(math.Ceil(b.Seeds * cover.SumRounding)) }

// Shortfall says how far the candidates get towards a goal that they miss.
type Shortfall struct {
	Goal   Goal    // the one that is missed by the largest share
	Mean   float64 // the spread in its population
	Chance float64 // the share of runs that reach every goal
	Runs   int
	Basis  Basis
}

// Basis says whose runs a shortfall describes.
type Basis int

// The first three show that the goal cannot be met, and the others do not.
const (
	AllCandidates       Basis = iota
	AllCandidatesSpedUp       // as if messages under way sped up too, which no set can beat
	EverySet                  // the best of all sets of candidates
	SomeSets                  // the best of those that were tried
	TooClose                  // a set that could be neither certified nor ruled out
	PaperGaveUp               // all candidates, which do not rule the goal out
)

// Proven reports whether the runs rule out every set of candidates.
func (b Basis) Proven() bool { return b <= EverySet }

// NewShortfall describes runs that miss t's goals.
func NewShortfall(t Task, o *Outcomes, basis Basis) *Shortfall {
	s := &Shortfall{Chance: confidence.Mean(o.Successes(t.Goals)), Runs: o.Runs(), Basis: basis}
	lowest := math.Inf(1)
	for i, g := range t.Goals {
		if share := o.Mean(i) / g.Need; g.Need > 0 && share < lowest {
			lowest, s.Goal, s.Mean = share, g, o.Mean(i)
		}
	}
	return s
}
