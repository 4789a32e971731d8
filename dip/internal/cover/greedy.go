package cover

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Greedy builds an order of seeds, each the best for its cost given those before
// it. It maximises the paper's f, the sum over the demands of min(need, reach).
// The order is nested, so one run answers every seed count.
//
// Gains only fall, so they are recomputed lazily (Leskovec et al., 2007). Ties
// go to the larger surplus and then the lower node, which makes the order a
// function of the RR sets alone.
type Greedy struct {
	Seeds []uint32

	ranking *Ranking
	demands []progress
	chosen  []uint64 // a bit for each node
	unseen  int      // the first place in the ranking that is not in the queue
	queue   queue
	tried   []offer   // in the present search, to go back into the queue
	gains   []float64 // of each seed, surplus included
	raise   float64   // the share by which Extend next raises the needs
	used    float64   // the part of the last seed's gain that was needed
	given   float64   // what the active nodes reach, summed over the demands

	spent, budget float64 // the budget is infinite unless Spend set it
}

// progress is how far the seeds meet one demand.
type progress struct {
	Demand
	unit    float64  // View.Unit
	covered []uint64 // a bit for each RR set
	count   int      // of the covered sets
	missing float64  // of the need
}

func (p *progress) reach() float64 { return p.View.Reach(p.count) }

func (p *progress) update() { p.missing = max(p.Need-p.reach(), 0) }

// gain counts the RR sets that v would newly cover.
func (p *progress) gain(v uint32) (count int) {
	covered, horizon := p.covered, p.Horizon
	for _, e := range p.View.Of(v) {
		count += oneIf(e.Dist <= horizon) &^ int(covered[e.Set/64]>>(e.Set%64)) // near, and not covered
	}
	return count
}

// cover adds v's RR sets, and returns how many were not covered before.
func (p *progress) cover(v uint32) (gained int) {
	for _, e := range p.View.Of(v) {
		fresh := uint64(oneIf(e.Dist <= p.Horizon)) &^ (p.covered[e.Set/64] >> (e.Set % 64))
		p.covered[e.Set/64] |= fresh << (e.Set % 64)
		gained += int(fresh)
	}
	p.count += gained
	return gained
}

func newBits(count int) []uint64 { return make([]uint64, count/64+1) }

// NewGreedy starts an empty order. Its seeds add to what the active nodes cover.
func NewGreedy(r *Ranking, demands []Demand) *Greedy {
	const firstRaise = 0.08
	g := &Greedy{
		Seeds: []uint32{}, ranking: r, chosen: newBits(demands[0].View.Nodes()),
		raise: firstRaise / float64(len(demands)), budget: math.Inf(1),
	}
	for _, d := range demands {
		p := progress{Demand: d, unit: d.View.Unit(), covered: newBits(d.View.Size)}
		for _, v := range r.Active {
			p.cover(v)
		}
		p.update()
		g.demands, g.given = append(g.demands, p), g.given+p.reach()
	}
	return g
}

// Reach estimates how many nodes of demand i the seeds reach.
func (g *Greedy) Reach(i int) float64 { return g.demands[i].reach() }

// Covered returns how many RR sets of demand i the seeds cover.
func (g *Greedy) Covered(i int) int { return g.demands[i].count }

// Met reports whether every demand is met.
func (g *Greedy) Met() bool { return g.missing() == 0 }

func (g *Greedy) missing() (total float64) {
	for i := range g.demands {
		total += g.demands[i].missing
	}
	return total
}

// Cost returns what the seeds cost, counting only the needed part of the last.
// That tells apart orders of the same length.
func (g *Greedy) Cost() float64 {
	if len(g.Seeds) == 0 {
		return 0
	}
	return g.spent - (1-g.used)*g.ranking.Cost(g.Seeds[len(g.Seeds)-1])
}

// Gains returns how many nodes each seed added to the demands that were unmet.
func (g *Greedy) Gains() []float64 { return g.gains }

// Total returns the sum of the gains and of what the active nodes reach.
func (g *Greedy) Total() float64 { return g.given + floats.Sum(g.gains) }

// Marginal returns the mean gain of the last eighth of the seeds, and that gain
// for a unit of cost.
func (g *Greedy) Marginal() (gain, perCost float64) {
	from := len(g.Seeds) * 7 / 8
	for _, x := range g.gains[from:] {
		gain += x
	}
	if gain == 0 {
		return 0, 0
	}
	return gain / float64(len(g.Seeds)-from), gain / g.ranking.TotalCost(g.Seeds[from:])
}

// Run adds seeds until the demands are met, nothing helps, there are maxSeeds,
// or they cost more than maxCost.
func (g *Greedy) Run(ctx context.Context, maxSeeds int, maxCost float64) error {
	for !g.Met() && len(g.Seeds) < maxSeeds && g.spent <= maxCost {
		v, ok := g.best(ctx)
		if err := ctx.Err(); err != nil || !ok {
			return err
		}
		g.Add(v)
	}
	return nil
}

// Finish adds seeds until the demands are met or nothing helps.
func (g *Greedy) Finish(ctx context.Context) error { return g.Run(ctx, math.MaxInt, math.Inf(1)) }

// evaluate returns v's gain towards the unmet demands, without and with the
// surplus, which is the part that goes past a need.
func (g *Greedy) evaluate(v uint32) (needed, all float64) {
	for i := range g.demands {
		d := &g.demands[i]
		if d.missing > 0 {
			gain := d.unit * float64(d.gain(v))
			needed, all = needed+min(gain, d.missing), all+gain
		}
	}
	if len(g.demands) > 2 {
		return needed, needed // among many demands the surplus is too loose a bound
	}
	return needed, all
}

// best finds the next seed. Offers are valued with their surplus, which stays a
// bound as demands fill up.
func (g *Greedy) best(ctx context.Context) (uint32, bool) {
	r := g.ranking
	ceiling := math.Inf(1) // of any score
	if r.Costs == nil {
		ceiling = g.missing()
	}
	var winner offer
	var score float64
	wins := func(o offer, itsScore float64) bool {
		if itsScore != score {
			return itsScore > score
		}
		return score > 0 && o.beats(winner)
	}
	g.tried = g.tried[:0]
	for steps := 1; !cancelled(ctx, steps); steps++ {
		next, ranked := g.peek()
		if !wins(next, min(next.value, ceiling)) {
			break
		}
		v := next.node
		if ranked {
			v = r.nodes[g.unseen]
			g.unseen++
		} else {
			g.queue.pop()
		}
		if g.Has(v) || !Affords(g.budget, g.spent+r.Cost(v)) {
			continue
		}
		needed, all := g.evaluate(v)
		o := offer{value: r.perCost(all, v), node: v}
		if itsScore := r.perCost(needed, v); wins(o, itsScore) {
			winner, score = o, itsScore
		}
		if all > 0 {
			g.tried = append(g.tried, o)
		}
	}
	for _, o := range g.tried {
		if o.node != winner.node {
			g.queue.push(o)
		}
	}
	return winner.node, score > 0
}

// cancelled polls ctx on every so many steps.
func cancelled(ctx context.Context, step int) bool { return step%1024 == 0 && ctx.Err() != nil }

// peek returns the best offer that is left. If that is the ranking's, it stands
// for all nodes with the same bound, and so has the lowest node.
func (g *Greedy) peek() (o offer, ranked bool) {
	if len(g.queue) > 0 {
		o = g.queue[0]
	}
	if r := g.ranking; g.unseen < len(r.nodes) && float64(r.bounds[g.unseen]) >= o.value {
		return offer{value: float64(r.bounds[g.unseen]), node: 0}, true
	}
	return o, false
}

// Has reports whether v is a seed.
func (g *Greedy) Has(v uint32) bool { return g.chosen[v/64]>>(v%64)&1 == 1 }

// Add appends v to the seeds.
func (g *Greedy) Add(v uint32) {
	var all float64
	g.used = 0
	for i := range g.demands {
		d := &g.demands[i]
		missing, gained := d.missing, d.cover(v)
		d.update()
		if missing > 0 && gained > 0 {
			all += d.unit * float64(gained)
			g.used = max(g.used, min(1, missing/(d.unit*float64(gained))))
		}
	}
	g.chosen[v/64] |= 1 << (v % 64)
	g.spent += g.ranking.Cost(v)
	g.Seeds, g.gains = append(g.Seeds, v), append(g.gains, all)
}

// Extend continues the order past its demands until it has k seeds or every
// candidate.
func (g *Greedy) Extend(ctx context.Context, k int) error {
	if err := g.runPastNeeds(ctx, k); err != nil {
		return err
	}
	// The RR sets are used up, so any order of the rest is as good as another.
	for i := 0; i < g.ranking.Count(g.demands[0].View.Nodes()) && len(g.Seeds) < k; i++ {
		if v := g.ranking.At(i); !g.Has(v) {
			g.Add(v)
		}
	}
	return nil
}

// runPastNeeds adds seeds until there are k or nothing helps. It raises all needs
// in step, so that the seeds go where the margin is thinnest.
func (g *Greedy) runPastNeeds(ctx context.Context, k int) error {
	for ; ; g.raise *= 2 {
		if err := g.Run(ctx, k, math.Inf(1)); err != nil || len(g.Seeds) >= k {
			return err
		}
		if !slices.ContainsFunc(g.demands, func(d progress) bool { return d.missing == 0 }) {
			return nil
		}
		for i := range g.demands {
			g.demands[i].Need *= 1 + g.raise
			g.demands[i].update()
		}
		g.unseen, g.queue = 0, g.queue[:0] // met demands were left out of the offers
	}
}
