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
// looking at their own RR sets, and no candidate may be free.
//
// The best such seed set is fixed, so a Chernoff tail says how many RR sets it
// must cover. And for any weights y in [0, 1] on the RR sets, seeds cover at most
// Σ(1 − y) plus the sum, over the seeds, of the weights of the sets they are in.
// Any weights give a valid bound; the search below only makes it tight.
func LowerBound(ctx context.Context, r *Ranking, demands []Demand, alpha float64, effort Effort) (float64, error) {
	const passesInRound, fullPassEvery = 12, 4
	demands = LessChance(demands, alpha)
	greedy := NewGreedy(r, demands)
	if err := greedy.Finish(ctx); err != nil || len(greedy.Seeds) == 0 {
		return 0, err
	}
	x := newRelaxation(r, demands, greedy)
	best := x.bound(ctx) // weights of 1 are exact for one seed, and where seeds hardly overlap
	for _, v := range greedy.Seeds {
		x.buy(v, 1)
	}
	ceiling := greedy.Cost()
	if sentinels := demands[0].View.Sentinels; sentinels != nil {
		ceiling -= r.TotalCost(sentinels.Seeds) // what they cover is free
	}
	isGoodEnough := func(share float64) bool {
		reported := best
		if r.Costs == nil {
			reported = math.Ceil(best * SumRounding) // seeds are whole
		}
		return reported >= min(share*ceiling, effort.enough)
	}
	const withoutARound = 0.93 // the first round gains the most, so it takes more to spare it
	share := max(effort.nearGreedy, withoutARound)
	var previous float64
	for round := 0; round < effort.rounds && !isGoodEnough(share); round++ {
		for pass := range passesInRound {
			x.stepNodes(ctx, pass%fullPassEvery == 0)
			x.stepMultipliers()
		}
		bound := x.bound(ctx)
		best, share = max(best, bound), effort.nearGreedy
		if math.Abs(bound-previous) < effort.settled*bound {
			break
		}
		previous = bound
	}
	return best, ctx.Err()
}

// LessChance lowers each need to what seeds that truly meet it are sure to cover, but for a chance of alpha in all.
func LessChance(demands []Demand, alpha float64) []Demand {
	lowered := slices.Clone(demands)
	for i, d := range demands {
		share := d.Need / d.View.Population
		lowered[i].Need = d.View.Unit() * confidence.FewestHits(d.View.Size, share, alpha/float64(len(demands)))
	}
	return lowered
}

// Effort says how long LowerBound searches for weights.
type Effort struct {
	rounds     int
	nearGreedy float64 // the share of greedy's cost, which is above any bound, at which it stops
	settled    float64 // it also stops once a round changes the bound by less than this share
	enough     float64 // or once the bound is so high
}

// The efforts.
var (
	Quick    = Effort{rounds: 4, nearGreedy: 0.86, settled: 0.02, enough: math.Inf(1)}
	Thorough = Effort{rounds: 6, nearGreedy: 0.98, settled: 0.002, enough: math.Inf(1)}
)

// UpTo returns an effort that also ends at a given bound.
func (e Effort) UpTo(enough float64) Effort {
	e.enough = enough
	return e
}

// BoundBytes is the memory that LowerBound needs.
func BoundBytes(demands []Demand) int64 {
	bytes := 24 * int64(demands[0].View.Nodes())
	for _, d := range demands {
		bytes += 8 * int64(d.View.Size)
	}
	return bytes
}

// penalty is the weight of the squared term in the augmented Lagrangian.
const penalty = 1.0

// relaxation is the linear programme in which a node can be bought in part. It is
// solved by the method of multipliers, with coordinate steps on the nodes. Each RR
// set's multiplier is its weight, and each demand's is its price.
type relaxation struct {
	ranking  *Ranking
	demands  []pricedDemand
	bought   []float32 // by node, in [0, 1]
	active   []uint32  // the nodes that were nearly worth their cost when last seen
	topPrice float64   // the largest among the demands, for one node reached
}

// pricedDemand is a demand with its multipliers.
type pricedDemand struct {
	Demand
	target float64   // RR sets that the best seed set covers
	price  float64   // of one RR set, in units of cost
	step   float64   // the last change of the price's logarithm
	weight []float32 // y, by RR set

	// next is each weight after its coming step, before it is clamped to [0, 1]:
	// y + penalty·(1 − the bought parts of the set's nodes).
	next []float32
}

// alwaysCovered is so far below 0 that no step lifts a weight from it. An RR set
// of weight 0 counts as covered at no cost.
const alwaysCovered = -1e9

func newRelaxation(r *Ranking, demands []Demand, greedy *Greedy) *relaxation {
	_, gainPerCost := greedy.Marginal()
	x := &relaxation{ranking: r, bought: make([]float32, demands[0].View.Nodes()), topPrice: 1 / gainPerCost}
	for _, demand := range demands {
		view := demand.View
		d := pricedDemand{
			Demand: demand,
			target: demand.Need / view.Unit(),
			price:  view.Unit() * x.topPrice,
			weight: slices.Repeat([]float32{0.5}, view.Size),
			next:   slices.Repeat([]float32{0.5 + penalty}, view.Size),
		}
		demand.eachCovered(r.Active, func(set uint32) { d.next[set] = alwaysCovered })
		// What else is in a set that a sentinel seed replaced is unknown, so any seed might cover it.
		if view.Sentinels != nil {
			for _, v := range view.Sentinels.Seeds {
				for _, e := range view.Of(v) {
					d.next[e.Set] = alwaysCovered
				}
			}
		}
		x.demands = append(x.demands, d)
	}
	return x
}

// clamp limits x to [0, 1] without a branch, for the inner loop. The bits of floats
// that are not negative sort as the floats do, and negative ones have the top bit set.
func clamp(x float32) float32 {
	const bitsOfOne = 0x3f800000
	bits := int32(math.Float32bits(x))
	return math.Float32frombits(uint32(min(bits&^(bits>>31), bitsOfOne)))
}

// zeroUnless returns x if keep is 1 and 0 if it is 0, without a branch.
func zeroUnless(keep int, x float32) float32 {
	return math.Float32frombits(math.Float32bits(x) & uint32(-keep))
}

// worth returns the priced weight of the RR sets that v covers, and what that
// would be if all their weights were 1.
func (x *relaxation) worth(v uint32) (worth, full float64) {
	for i := range x.demands {
		d := &x.demands[i]
		next, horizon := d.next, d.Horizon
		var sum float64
		var count int
		for _, e := range d.View.Of(v) {
			near := oneIf(e.Dist <= horizon)
			sum += float64(zeroUnless(near, clamp(next[e.Set])))
			count += near
		}
		worth += d.price * sum
		full += d.price * float64(count)
	}
	return worth, full
}

// buy changes the part of v that is bought.
func (x *relaxation) buy(v uint32, more float32) {
	x.bought[v] += more
	step := penalty * more
	for i := range x.demands {
		d := &x.demands[i]
		next, horizon := d.next, d.Horizon
		for _, e := range d.View.Of(v) {
			next[e.Set] -= zeroUnless(oneIf(e.Dist <= horizon), step)
		}
	}
}

// contenders returns the nodes that can be worth at least the given share of their cost.
func (x *relaxation) contenders(share float64) []uint32 { return x.ranking.atLeast(share / x.topPrice) }

// stepNodes buys more of each node that is worth more than its cost, and less of
// the others. It looks at the active nodes, or at all that could become so.
func (x *relaxation) stepNodes(ctx context.Context, all bool) {
	const couldBeActive, staysActive = 0.9, 0.8 // shares of a node's cost
	nodes := x.active
	if all {
		nodes = x.contenders(couldBeActive)
	}
	x.active = x.active[:0]
	for i, v := range nodes {
		if cancelled(ctx, i) {
			return
		}
		worth, full := x.worth(v)
		cost, old := x.ranking.Cost(v), x.bought[v]
		step := (worth - cost) / (penalty * max(full, cost))
		if part := clamp(old + float32(step)); part != old {
			x.buy(v, part-old)
		}
		if x.bought[v] > 0 || worth > staysActive*cost {
			x.active = append(x.active, v)
		}
	}
}

// stepMultipliers takes the step of every weight and every price.
func (x *relaxation) stepMultipliers() {
	x.topPrice = 0
	for i := range x.demands {
		d := &x.demands[i]
		var covered float64
		for set, next := range d.next {
			step := next - d.weight[set]
			covered += float64(1 - clamp(step/penalty))
			d.weight[set] = clamp(next)
			d.next[set] = d.weight[set] + step
		}
		d.stepPrice(d.target - covered)
		x.topPrice = max(x.topPrice, d.price/d.View.Unit())
	}
}

// stepPrice moves the price towards the one at which the demand is just met. As
// in Rprop, the step grows while it keeps its direction, and shrinks when it turns.
func (d *pricedDemand) stepPrice(shortBy float64) {
	const first, growth, turn = 0.1, 1.2, 0.4
	size := math.Abs(d.step) * growth
	switch {
	case d.step == 0:
		size = first
	case shortBy*d.step <= 0:
		size *= turn
	}
	d.step = math.Copysign(size, shortBy)
	d.price *= math.Exp(d.step)
}

// bound evaluates the present weights, as a fractional knapsack: it buys the
// nodes that are worth most for their cost, until the targets are paid for.
func (x *relaxation) bound(ctx context.Context) float64 {
	var owed float64
	for i := range x.demands {
		d := &x.demands[i]
		var given float64 // Σ(1 − y)
		for _, next := range d.next {
			given += 1 - float64(clamp(next))
		}
		owed += d.price * (d.target - given)
	}

	// Nodes that are worth less than this for their cost are not listed, but taken to be worth just that.
	const leastListed = 0.7
	var offers []offer
	for i, v := range x.contenders(leastListed) {
		if cancelled(ctx, i) {
			return 0
		}
		if worth, _ := x.worth(v); worth > leastListed*x.ranking.Cost(v) {
			offers = append(offers, offer{value: worth / x.ranking.Cost(v), node: v})
		}
	}
	slices.SortFunc(offers, func(a, b offer) int {
		return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.node, b.node))
	})
	var spent float64
	for _, o := range offers {
		cost := x.ranking.Cost(o.node)
		if o.value*cost >= owed {
			return spent + max(owed, 0)/o.value
		}
		spent += cost
		owed -= o.value * cost
	}
	return spent + max(owed, 0)/leastListed
}
