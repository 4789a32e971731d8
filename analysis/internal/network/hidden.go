package network

import "math/bits"

// The author of a post that nobody retweeted is active, but missing from the log.
// Arcs into such a hidden author seem never to fire, which would lower the fitted
// probabilities by the hidden authors' share of the graph. On a small graph with
// many posts, that costs a plan a tenth more seeds or worse.
//
// So each arc's probability is thinned by the chance that its target is one:
//
//	crowding · hidden[class]
//
// crowding is the known authors so far for each user who still seems inactive, and
// hidden[class] is the hidden authors for each known one, times how much likelier
// than the mean node a node of that class is to be one of them.

// mostHidden bounds that chance.
const mostHidden = 0.5

// notHidden returns the chance that a seemingly inactive node of the class really is.
func (d *degrees) notHidden(crowding float64, class uint16) float64 {
	return 1 - min(crowding*d.hidden[class], mostHidden)
}

func (t *topic) setCrowding(nodes int) {
	authors := 0
	for i := range t.acts {
		if t.acts[i].isPost {
			authors++
		}
		t.acts[i].crowding = float32(authors) / float32(nodes-i)
	}
}

// leastShown keeps one lucky author from standing for a crowd.
const leastShown = 0.02

// estimateHidden returns hidden[class] from the topics, as Horvitz and Thompson
// would: an author whose followers would retweet with the chance π, and did, stands
// for 1/π authors. Those who are known are then taken away. Classes are pooled
// within each power of two of the in-degree.
func estimateHidden(m *model, topics []*topic) []float64 {
	var hidden, nodes [33]float64
	var known float64
	band := func(node uint32) int { return bits.Len32(max(m.graph.In.Degree(node), 1)) }
	for _, t := range topics {
		silent, retweeted := m.authorsSilence(t)
		for w, a := range t.acts {
			if !a.isPost {
				continue
			}
			known++
			hidden[band(a.node)]--
			if retweeted[w] {
				hidden[band(a.node)] += 1 / max(1-silent[w], leastShown)
			}
		}
	}
	for v := range uint32(m.graph.Nodes()) {
		nodes[band(v)]++
	}
	byClass := make([]float64, len(m.byClass))
	for v, class := range m.class {
		if b := band(uint32(v)); hidden[b] > 0 {
			byClass[class] = hidden[b] / known * float64(m.graph.Nodes()) / nodes[b]
		}
	}
	return byClass
}

// authorsSilence returns, for each act that is a post, the chance that none of its
// author's followers would retweet it, and whether one did.
func (m *model) authorsSilence(t *topic) (silent []float64, retweeted []bool) {
	silent, retweeted = make([]float64, len(t.acts)), make([]bool, len(t.acts))
	survive := func(w int, class uint16, at *edge) {
		a := &t.acts[w]
		p, _ := capped(m.bySource(m.degrees.logOut(a.node)) * m.byClass[class])
		silent[w] *= survival(p*m.notHidden(float64(a.crowding), class), at)
	}
	for v, a := range t.acts {
		if a.isPost {
			silent[v] = 1
			end := m.edge(a.at, t.end())
			for _, class := range t.idleOf(v) {
				survive(v, class, &end)
			}
		}
		for _, w := range t.sourcesOf(v) {
			if !t.acts[w].isPost {
				continue
			}
			// A follower who took up another post was lost to this one from then on.
			until := a.at
			if a.author == int32(w) {
				until, retweeted[w] = t.end(), true
			}
			at := m.edge(t.acts[w].at, until)
			survive(int(w), m.class[a.node], &at)
		}
	}
	return silent, retweeted
}
