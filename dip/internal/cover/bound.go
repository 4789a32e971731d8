package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
)

// LowerBound returns a cost that no seed set which truly meets all demands is
// below, but for a chance of alpha. The views must not have been sized by
// looking at their own samples.
//
// The best such set is fixed, so a Chernoff tail says how many samples it must
// cover. And for any weights y in [0, 1] on the samples, a set covers at most
// Σ(1 − y) plus the sum over its nodes of their samples' weights. Any weights
// give a valid bound; the search below only makes it tight.
func LowerBound(ctx context.Context, r *Ranking, demands []Demand, alpha float64) (float64, error) {
	start := NewGreedy(r, demands)
	if err := start.Finish(ctx); err != nil || len(start.Seeds) == 0 {
		return 0, err
	}
	x := newRelaxation(r, demands, start, alpha)
	best := x.bound(ctx) // weights of 1 are exact for one seed, and where seeds hardly overlap
	for _, v := range start.Seeds {
		x.move(v, 1)
	}
	// Greedy's cost is above the best bound, so near it there is little to gain.
	for round := 0; round < boundRounds && best < (1-0.15*float64(min(round, 1)))*start.Cost(); round++ {
		for pass := range boundPasses {
			x.sweep(ctx, pass%4 == 0)
			x.reweigh()
		}
		best = max(best, x.bound(ctx))
	}
	return best, ctx.Err()
}

// BoundBytes is the memory that LowerBound needs.
func BoundBytes(demands []Demand) int64 {
	bytes := 24 * int64(demands[0].View.Nodes())
	for _, d := range demands {
		bytes += 8 * int64(d.View.Size)
	}
	return bytes
}

const (
	boundRounds = 4
	boundPasses = 12  // in a round
	penalty     = 1.0 // of the augmented Lagrangian
)

// relaxation solves the linear programme in which a node can be bought in part,
// by coordinate steps on its augmented Lagrangian. Its multipliers are the weights.
type relaxation struct {
	ranking *Ranking
	rows    []row
	bought  []float32 // by node, in [0, 1]
	active  []uint32  // the nodes that were near their price when last seen
	top     float64   // the largest price for a node reached
}

// row is the state of one demand.
type row struct {
	Demand
	target float64   // samples that the best set covers
	price  float64   // of one sample, in units of cost
	step   float64   // the last change of the price's logarithm
	weight []float32 // y
	pull   []float32 // y + penalty·(1 − how much of the sample is bought)
}

// free is a pull so low that a sample's weight stays 0.
const free = -1e9

func newRelaxation(r *Ranking, demands []Demand, start *Greedy, alpha float64) *relaxation {
	x := &relaxation{ranking: r, bought: make([]float32, demands[0].View.Nodes())}
	_, perCost := start.Marginal()
	x.top = 1 / perCost
	for _, d := range demands {
		size := d.View.Size
		w := row{
			Demand: d, price: d.View.Unit() * x.top, weight: make([]float32, size), pull: make([]float32, size),
			target: confidence.FewestHits(size, d.Need/float64(d.View.Population), alpha/float64(len(demands))),
		}
		for s := range size {
			w.weight[s], w.pull[s] = 0.5, 0.5+penalty
		}
		// What else is in a sample that was stopped is unknown, so it counts as covered.
		if stops := d.View.Sentinels; stops != nil {
			for _, v := range stops.Seeds {
				for _, e := range d.View.Of(v) {
					w.pull[e.Sample] = free
				}
			}
		}
		x.rows = append(x.rows, w)
	}
	return x
}

// clamp limits a pull to [0, 1] without a branch. The bits of floats that are
// not negative sort as the floats do, and negative ones have the top bit set.
func clamp(pull float32) float32 {
	bits := int32(math.Float32bits(pull))
	return math.Float32frombits(uint32(min(bits&^(bits>>31), 0x3f800000)))
}

// worth returns the priced weight of v's samples, and their full price.
func (x *relaxation) worth(v uint32) (worth, full float64) {
	for i := range x.rows {
		w := &x.rows[i]
		pull, horizon := w.pull, w.Horizon
		var sum float64
		var count int
		for _, e := range w.View.Of(v) {
			near := b2i(e.Dist <= horizon)
			sum += float64(math.Float32frombits(math.Float32bits(clamp(pull[e.Sample])) & uint32(-near)))
			count += near
		}
		worth, full = worth+w.price*sum, full+w.price*float64(count)
	}
	return worth, full
}

func (x *relaxation) move(v uint32, by float32) {
	x.bought[v] += by
	steps := [2]float32{0, penalty * by}
	for i := range x.rows {
		w := &x.rows[i]
		pull, horizon := w.pull, w.Horizon
		for _, e := range w.View.Of(v) {
			pull[e.Sample] -= steps[b2i(e.Dist <= horizon)&1]
		}
	}
}

// contenders returns the nodes that can be worth at least the given share of their cost.
func (x *relaxation) contenders(share float64) []uint32 {
	r := x.ranking
	count, _ := slices.BinarySearchFunc(r.bounds, share/x.top, func(bound float32, least float64) int {
		return -b2i(float64(bound) >= least) | 1
	})
	return r.nodes[:count]
}

// sweep takes one step on each active node, or on all that could be.
func (x *relaxation) sweep(ctx context.Context, all bool) {
	nodes := x.active
	if all {
		nodes = x.contenders(0.9)
	}
	x.active = x.active[:0]
	for i, v := range nodes {
		if i%1024 == 0 && ctx.Err() != nil {
			return
		}
		worth, full := x.worth(v)
		cost, old := x.ranking.Cost(v), x.bought[v]
		if next := clamp(old + float32((worth-cost)/(penalty*max(full, cost)))); next != old {
			x.move(v, next-old)
		}
		if x.bought[v] > 0 || worth > 0.8*cost {
			x.active = append(x.active, v)
		}
	}
}

// reweigh takes the pulls for the new weights, and moves each price towards
// the one at which its demand is just met.
func (x *relaxation) reweigh() {
	x.top = 0
	for i := range x.rows {
		w := &x.rows[i]
		var covered float64
		for s, pull := range w.pull {
			lack := pull - w.weight[s]
			covered += float64(1 - clamp(lack/penalty))
			w.weight[s] = clamp(pull)
			w.pull[s] = w.weight[s] + lack
		}
		size := math.Abs(w.step) * 1.2
		if short := w.target - covered; w.step == 0 {
			w.step = math.Copysign(0.1, short)
		} else if short*w.step > 0 {
			w.step = math.Copysign(size, short)
		} else {
			w.step = math.Copysign(size*0.4, short)
		}
		w.price *= math.Exp(w.step)
		x.top = max(x.top, w.price/w.View.Unit())
	}
}

// bound evaluates the present weights: it buys the nodes that are worth most
// for their cost, the last one in part, until the targets are paid for.
func (x *relaxation) bound(ctx context.Context) float64 {
	var owed float64
	for i := range x.rows {
		w := &x.rows[i]
		var given float64
		for _, pull := range w.pull {
			given += 1 - float64(clamp(pull))
		}
		owed += w.price * (w.target - given)
	}
	const rest = 0.7 // no other node is worth more than this for its cost
	var offers []offer
	for i, v := range x.contenders(rest) {
		if i%1024 == 0 && ctx.Err() != nil {
			return 0
		}
		if worth, _ := x.worth(v); worth > rest*x.ranking.Cost(v) {
			offers = append(offers, offer{worth / x.ranking.Cost(v), v})
		}
	}
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.node, b.node)) })
	var spent float64
	for _, o := range offers {
		cost := x.ranking.Cost(o.node)
		if o.value*cost >= owed {
			return spent + max(owed, 0)/o.value
		}
		spent, owed = spent+cost, owed-o.value*cost
	}
	return spent + max(owed, 0)/rest
}
