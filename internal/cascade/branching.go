package cascade

import (
	"context"
	"math"
	"slices"
	"sort"
)

// Branching is the process in which a node becomes active anew with every message that
// it gets, and sends on arcs of its own each time. Until the first speed-up it has at
// least as many activations as the true one, they vary at least as much, and those of
// different seeds are independent. So its moments, which need no sampling, bound the
// chance of an early trend for all sets of seeds at once; docs/model.md has the proof.
//
// Time goes in steps. Delays are rounded down to whole steps for an upper bound,
// and up for a lower one. A Branching is immutable.
type Branching struct {
	net   *Network
	steps int

	probabilities []float32 // by arc
	laws          []uint8   // by arc: an index into lags; nil if all have the first

	// By law: the chance that a delay holds so many whole steps, for its least factor and for its largest.
	lags, longLags [][]float32
}

// mostLaws is the number of ranges that the arcs' delay factors are put in.
const mostLaws = 16

// BranchingWork is about how many operations one step of [Branching.Cumulants] takes.
func (n *Network) BranchingWork(steps int) float64 {
	return float64(n.Graph.Arcs()) + float64(n.Graph.Nodes())*float64(n.lawCount()*steps)/2
}

// BranchingBytes is the memory of a Branching, with its Means and so many calls of Cumulants under way.
func (n *Network) BranchingBytes(steps, calls int) int64 {
	perArc := int64(4)
	if n.out.Scale != nil {
		perArc += 1 + 4 // its law, and a sorted copy
	}
	return perArc*n.Graph.Arcs() + 4*int64(n.Graph.Nodes())*int64((calls+1)*(steps+2*n.lawCount()+4))
}

func (n *Network) lawCount() int {
	if n.out.Scale == nil {
		return 1
	}
	return mostLaws
}

// NewBranching returns the process for so many steps of the given length.
func (n *Network) NewBranching(step float64, steps int) *Branching {
	b := &Branching{net: n, steps: steps, probabilities: make([]float32, len(n.out.Other))}
	for v := range uint32(n.Graph.Nodes()) {
		for at := n.out.Start[v]; at < n.out.Start[v+1]; at++ {
			b.probabilities[at] = n.probability(v, at)
		}
	}
	least, largest := []float32{1}, []float32{1} // factors, by law
	if scale := n.out.Scale; len(scale) > 0 {
		least = someOf(scale)
		largest, b.laws = slices.Clone(least), make([]uint8, len(scale))
		for at, factor := range scale {
			law := sort.Search(len(least), func(i int) bool { return least[i] > factor }) - 1
			b.laws[at], largest[law] = uint8(law), max(largest[law], factor)
		}
	}
	for law := range least {
		b.lags = append(b.lags, n.lags(step, steps, least[law]))
		b.longLags = append(b.longLags, n.lags(step, steps, largest[law]))
	}
	return b
}

// lags returns the chance that a delay, times a factor, holds each number of whole steps.
func (n *Network) lags(step float64, steps int, factor float32) []float32 {
	lags, before := make([]float32, steps), 0.0
	for i := range lags {
		below := n.shareOfDelaysBelow(float64(i+1)*step, factor)
		lags[i], before = float32(below-before), below
	}
	return lags
}

// probability returns that of v's out-arc at a position in the lists.
func (n *Network) probability(v, at uint32) float32 {
	switch target := n.out.Other[at]; n.rule {
	case WeightedCascade:
		return n.byClass[n.class[target]].p
	case Constant:
		return n.byClass[0].p
	case Column:
		return n.out.Prob[at]
	default:
		return min(n.out.factors[v].own*n.in.factors[target].own, n.topProbability)
	}
}

// someOf returns up to mostLaws rising values, the least among them, that are spread as all are.
func someOf(all []float32) []float32 {
	sorted := slices.Clone(all)
	slices.Sort(sorted)
	some := make([]float32, mostLaws)
	for i := range some {
		some[i] = sorted[i*len(sorted)/mostLaws]
	}
	if distinct := slices.Compact(sorted); len(distinct) <= mostLaws {
		return distinct
	}
	return slices.Compact(some)
}

// shareOfDelaysBelow inverts the table that delays are drawn from.
func (n *Network) shareOfDelaysBelow(limit float64, factor float32) float64 {
	var below, notBelow uint64 = 0, 1 << 32 // draws
	for below < notBelow {
		if middle := (below + notBelow) / 2; float64(n.delay.Draw(uint32(middle))*factor) < limit {
			below = middle + 1
		} else {
			notBelow = middle
		}
	}
	return float64(below) / (1 << 32)
}

// Means returns, by step and then by node, a lower bound on the mean number of
// activations that a seed has caused before the end of that step, its own included.
func (b *Branching) Means(ctx context.Context) ([][]float32, error) {
	const most = 1e30 // keeps the sums finite
	out, nodes := &b.net.out, b.net.Graph.Nodes()
	passedOn := make([]float32, nodes*len(b.lags))
	means := [][]float32{slices.Repeat([]float32{1}, nodes)} // at time 0
	for now := 0; now < b.steps && ctx.Err() == nil; now++ {
		clear(passedOn)
		for law, lags := range b.longLags {
			for earlier, theirs := range means {
				addScaled(passedOn[law*nodes:][:nodes], lags[now-earlier], theirs)
			}
		}
		next := make([]float32, nodes)
		for v := range next {
			sum := 1.0
			for at := out.Start[v]; at < out.Start[v+1]; at++ {
				sum += float64(b.probabilities[at] * passedOn[b.place(at, nodes)])
			}
			next[v] = float32(min(sum/rounding, most))
		}
		means = append(means, next)
	}
	return means[1:], ctx.Err()
}

// rounding is a factor that covers the error of a sum of float32 values.
const rounding = 1 + 1e-5

// place returns where an arc's target stands in a table by law and then by node.
func (b *Branching) place(at uint32, nodes int) int {
	place := int(b.net.out.Other[at])
	if b.laws != nil {
		place += int(b.laws[at]) * nodes
	}
	return place
}

// Cumulants calls visit for one step after another, with an upper bound on
//
//	ψ(v) = ln E exp(tilt · Z(v))
//
// for each node v, where Z(v) counts the activations that the seed v has caused by the end
// of that step, its own included. It stops at the step in which some ψ may be infinite.
//
// ψ(v) is tilt plus, for each of v's arcs, ln(1 + p · E[exp ψ(w) − 1]). There p is
// the arc's probability, and ψ(w) is its target's, as many steps earlier as its delay.
func (b *Branching) Cumulants(ctx context.Context, tilt float64, visit func(cumulants []float32)) error {
	nodes := b.net.Graph.Nodes()
	r := recursion{Branching: b, tilt: tilt, cumulants: make([]float32, nodes)}
	r.delayed, r.passedOn = make([]float32, nodes*len(b.lags)), make([]float32, nodes*len(b.lags))
	for range b.steps {
		if !r.step(ctx) {
			break
		}
		visit(r.cumulants)
	}
	return ctx.Err()
}

// recursion is a call of Cumulants under way. A node's excess is exp ψ − 1.
type recursion struct {
	*Branching
	tilt      float64
	cumulants []float32   // by node, in the latest step
	excesses  [][]float32 // by step, then by node

	// By law, then by node: the mean excess that a message to that node brings about.
	passedOn []float32
	delayed  []float32 // the part from delays of at least a step
}

// step works out the next cumulants, and reports whether they are finite.
//
// Delays of less than a step make them depend on themselves. So it guesses the
// excesses from above, and accepts a guess if the formula gives back no more for any node.
// By induction on the generations, the true ones are then below what it gave.
func (r *recursion) step(ctx context.Context) bool {
	const mostGuesses, margin, hopeless = 24, 1.1, 60
	nodes, now := len(r.cumulants), len(r.excesses)
	clear(r.delayed)
	for law, lags := range r.lags {
		for earlier, excesses := range r.excesses {
			addScaled(r.delayed[law*nodes:][:nodes], lags[now-earlier], excesses)
		}
	}
	guess := r.extrapolate(margin)
	hasShortDelays := slices.ContainsFunc(r.lags, func(lags []float32) bool { return lags[0] > 0 })
	for try := 0; try < mostGuesses && ctx.Err() == nil; try++ {
		copy(r.passedOn, r.delayed)
		for law, lags := range r.lags {
			addScaled(r.passedOn[law*nodes:][:nodes], lags[0], guess)
		}
		r.sumArcs()
		if slices.Max(r.cumulants) > hopeless {
			return false
		}
		isAbove, excesses := true, make([]float32, nodes)
		for v, cumulant := range r.cumulants {
			excesses[v] = float32(math.Expm1(float64(cumulant)))
			isAbove = isAbove && excesses[v] <= guess[v]
			guess[v] = max(guess[v], margin*excesses[v])
		}
		if isAbove || !hasShortDelays {
			r.excesses = append(r.excesses, excesses)
			return true
		}
	}
	return false
}

// extrapolate returns the excesses that the last two steps point to, times a margin.
func (r *recursion) extrapolate(margin float32) []float32 {
	guess, now := make([]float32, len(r.cumulants)), len(r.excesses)
	if now > 0 {
		for v, last := range r.excesses[now-1] {
			guess[v] = margin * last * max(last/r.excesses[max(now-2, 0)][v], 1)
		}
	}
	return guess
}

// sumArcs sets the cumulants from what is passed on.
func (r *recursion) sumArcs() {
	const small = 0.01 // below this, x is a close upper bound on ln(1 + x)
	out, nodes := &r.net.out, len(r.cumulants)
	for v := range nodes {
		sum := r.tilt
		for at := out.Start[v]; at < out.Start[v+1]; at++ {
			x := float64(r.probabilities[at] * r.passedOn[r.place(at, nodes)])
			if x > small {
				x = math.Log1p(x)
			}
			sum += x
		}
		r.cumulants[v] = float32(sum * rounding)
	}
}

func addScaled(sums []float32, factor float32, values []float32) {
	if factor == 0 {
		return
	}
	for i, value := range values {
		sums[i] += float32(factor * value) // the conversion forbids a fused multiply-add
	}
}
