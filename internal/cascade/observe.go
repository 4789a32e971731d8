package cascade

import "github.com/tapdip/tapdip/internal/random"

// Arc is a live arc with its delay at rate 1.
type Arc struct {
	From  uint32 // an index into the nodes that were asked for
	To    uint32
	Delay float32
}

// AppendLiveArcs is [Simulator.LiveArcs] for many nodes at once, which is several times
// as fast. The arcs come in no particular order, and none has a delay above longest.
func (s *Simulator) AppendLiveArcs(arcs []Arc, key random.Stream, nodes []uint32, longest float32) []Arc {
	key = key.Child(forArcs)
	for i, v := range nodes {
		s.expander.origins = append(s.expander.origins, origin{rng: key.At(v), Hit: Hit{Node: v}, tag: uint32(i)})
		if len(s.expander.origins) < batchSize && i < len(nodes)-1 {
			continue
		}
		for _, a := range s.expander.expand(&s.net.out, longest) {
			arcs = append(arcs, Arc{From: a.tag, To: a.Node, Delay: a.Dist})
		}
	}
	return arcs
}

// GroupsOf returns the targets with members that v is one of.
func (p *Process) GroupsOf(v uint32) []uint32 {
	if !p.hasGroups() {
		return nil
	}
	return p.memberOf[p.memberStart[v]:p.memberStart[v+1]]
}
