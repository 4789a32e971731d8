package explain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/internal/parallel"
)

// offer is a candidate for a seed's place, with what it would add there.
type offer struct {
	node uint32
	help float64
}

// byHelp puts the best offer first. Ties go to the lower node.
func byHelp(a, b offer) int { return cmp.Or(cmp.Compare(b.help, a.help), cmp.Compare(a.node, b.node)) }

// shortlists returns, for each seed, up to so many affordable candidates that
// the RR sets rank first for its place. Their help is in terms of [explainer.worth].
func (x *explainer) shortlists(ctx context.Context, length int) ([][]offer, error) {
	pools, views, sentinel, err := x.drawSamples(ctx)
	defer pools.Release()
	if err != nil {
		return nil, err
	}
	const bytesPerNode, bytesPerSet = 24, 4
	bytes := bytesPerNode * int64(x.task.Nodes())
	for _, view := range views {
		bytes += bytesPerSet*int64(view.Size) + 8*int64(len(x.plan.Seeds))
	}
	lists := make([][]offer, len(x.plan.Seeds))
	return lists, x.engine.Holding(bytes, "the search for stand-ins", func() error {
		s := x.newScout(length)
		for g, view := range views {
			s.coverages = append(s.coverages, x.newCoverage(g, view))
		}
		for g, wants := range s.placesByGoal() {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.addLeaders(lists, &s.coverages[g], wants)
		}
		err := parallel.For(ctx, x.engine.Threads, len(lists), func(_, seed int) error {
			lists[seed] = s.rank(lists[seed], seed)
			return nil
		})
		if sentinel != nobody {
			lists[sentinel] = s.withHubs(lists[sentinel], sentinel)
		}
		return err
	})
}

// scout ranks the candidates for the seeds' places.
type scout struct {
	*explainer
	length     int
	allowances []float64 // by seed: the most that its stand-in may cost
	isSeed     []bool    // by node
	coverages  []coverage
}

func (x *explainer) newScout(length int) *scout {
	s := &scout{explainer: x, length: length, isSeed: make([]bool, x.task.Nodes())}
	candidates := x.task.Candidates
	spare := max(x.task.Budget-candidates.TotalCost(x.plan.Seeds), 0)
	for _, v := range x.plan.Seeds {
		allowance := math.Inf(1) // a seed that is no candidate has no known cost
		if candidates.Has(v) {
			allowance = candidates.Cost(v) + spare
		}
		s.isSeed[v], s.allowances = true, append(s.allowances, allowance)
	}
	return s
}

// affordable reports whether v costs little enough to stand in for a seed.
func (s *scout) affordable(v uint32, seed int) bool {
	return cover.Affords(s.allowances[seed], s.task.Candidates.Cost(v))
}

// placesByGoal says, for each goal and seed, whether to look for stand-ins that serve
// that goal. All do for the whole graph, and each seed for the few groups that miss it most.
func (s *scout) placesByGoal() [][]bool {
	const groupsPerSeed = 3
	wants := make([][]bool, len(s.goals))
	wants[0] = slices.Repeat([]bool{true}, len(s.plan.Seeds))
	for seed := range s.plan.Seeds {
		var neediest []offer // with groups in place of nodes
		for g := 1; g < len(s.goals); g++ {
			if loss := s.coverages[g].losses[seed]; loss > 0 {
				missed := s.worth(g, s.plan.Means[g]) - s.worth(g, s.plan.Means[g]-loss)
				neediest = keepBest(neediest, offer{node: uint32(g), help: missed}, groupsPerSeed)
			}
		}
		for _, group := range neediest {
			if wants[group.node] == nil {
				wants[group.node] = make([]bool, len(s.plan.Seeds))
			}
			wants[group.node][seed] = true
		}
	}
	return wants
}

// keepBest puts o in its place in a ranked list of at most so many offers.
func keepBest(list []offer, o offer, length int) []offer {
	if len(list) == length && byHelp(list[length-1], o) < 0 {
		return list
	}
	at, _ := slices.BinarySearchFunc(list, o, byHelp)
	list = slices.Insert(list, at, o)
	return list[:min(len(list), length)]
}

// addLeaders adds, to the list of each seed that wants them, the candidates that cover
// most of one goal's RR sets without it. Such a candidate either shares sets with that
// seed, or is among the first by the sets that no seed covers.
func (s *scout) addLeaders(lists [][]offer, c *coverage, wants []bool) {
	if wants == nil {
		return
	}
	var outsiders []offer
	sharers := make([][]offer, len(lists))
	shared := make([]int, len(lists)) // by seed, for one candidate
	var touched []int32
	candidates := s.task.CandidateCount()
	areFew := candidates <= len(s.plan.Seeds)+s.length // then all may race, as any could tip the trend
	for i := range candidates {
		v, free := s.task.Candidates.At(i), 0
		if s.isSeed[v] {
			continue
		}
		for _, e := range c.view.Of(v) {
			switch owner := c.owners[e.Set]; {
			case e.Dist > c.horizon || owner == safe:
			case owner == uncovered:
				free++
			default:
				if shared[owner]++; shared[owner] == 1 {
					touched = append(touched, owner)
				}
			}
		}
		if free > 0 || areFew {
			outsiders = append(outsiders, offer{node: v, help: float64(free)})
		}
		for _, seed := range touched {
			if wants[seed] && s.affordable(v, int(seed)) {
				sharers[seed] = keepBest(sharers[seed], offer{node: v, help: float64(free + shared[seed])}, s.length)
			}
			shared[seed] = 0
		}
		touched = touched[:0]
	}
	slices.SortFunc(outsiders, byHelp)
	for seed, wanted := range wants {
		if wanted {
			lists[seed] = s.appendAffordable(append(lists[seed], sharers[seed]...), outsiders, seed)
		}
	}
}

// appendAffordable adds to list the first few of the ranked offers that could stand in for a seed.
func (s *scout) appendAffordable(list, ranked []offer, seed int) []offer {
	full := len(list) + s.length
	for i := 0; i < len(ranked) && len(list) < full; i++ {
		if s.affordable(ranked[i].node, seed) {
			list = append(list, ranked[i])
		}
	}
	return list
}

// rank values each of a seed's offers over all goals, and keeps the best.
func (s *scout) rank(offers []offer, seed int) (ranked []offer) {
	for _, o := range distinct(offers) {
		o.help = 0
		for g := range s.coverages {
			c := &s.coverages[g]
			without := s.plan.Means[g] - c.losses[seed]
			o.help += s.worth(g, without+c.gain(o.node, seed)) - s.worth(g, without)
		}
		ranked = keepBest(ranked, o, s.length)
	}
	return ranked
}

// distinct keeps the best offer of each node.
func distinct(offers []offer) []offer {
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Or(cmp.Compare(a.node, b.node), byHelp(a, b)) })
	return slices.CompactFunc(offers, func(a, b offer) bool { return a.node == b.node })
}

// withHubs adds the candidates with the most arcs to the sentinel seed's list. The RR
// sets that it ended hold no other node, so they cannot say who else would start the huge cascade.
func (s *scout) withHubs(list []offer, sentinel int) []offer {
	var hubs []offer
	for i := range s.task.CandidateCount() {
		if v := s.task.Candidates.At(i); !s.isSeed[v] && s.affordable(v, sentinel) {
			hubs = keepBest(hubs, offer{node: v, help: float64(s.engine.Network.Graph.Out.Degree(v))}, s.length)
		}
	}
	for _, hub := range hubs {
		list = append(list, offer{node: hub.node})
	}
	return distinct(list)
}
