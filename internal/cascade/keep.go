package cascade

import "context"

// When messages under way keep their delay, no clock describes the process, so
// it is simulated event by event in real time, on a heap. A node sends at the rate
// that holds once all the nodes that become active at the same instant are counted.
// In this file the Dist of a hit is a real time.

type eventQueue struct {
	arrivals hitHeap
	active   []Hit // in order of time
	sent     []Hit // in this instant, with their delays at rate 1
}

// runKeep counts the targets and returns the time of the first speed-up.
func (s *Simulator) runKeep(ctx context.Context, seeds []uint32, counts []int32) float32 {
	q := &s.keep
	q.active = q.active[:0]
	for _, seed := range seeds {
		s.post(Hit{Node: seed})
	}
	trend, rate, waiting := float32(Never), float32(1), s.stages
	deadline := Slack(s.process.deadline)
	for len(q.arrivals) > 0 {
		now := q.arrivals.top().Dist
		q.sent = q.sent[:0]
		for len(q.arrivals) > 0 && q.arrivals.top().Dist == now {
			s.activate(ctx, now)
		}
		for ; len(waiting) > 0 && waiting[0].Active <= len(q.active); waiting = waiting[1:] {
			trend, rate = min(trend, now), float32(waiting[0].Rate)
		}
		for _, hit := range q.sent {
			hit.Dist = now + hit.Dist/rate
			if hit.Dist <= deadline {
				s.post(hit)
			}
		}
	}
	s.countKeep(counts)
	return trend
}

// activate takes the arrivals of this instant. What their nodes send without a
// delay arrives in it too; the rest waits in sent until the rate is known.
func (s *Simulator) activate(ctx context.Context, now float32) {
	q := &s.keep
	for len(q.arrivals) > 0 && q.arrivals.top().Dist == now {
		if hit := q.arrivals.pop(); hit.Dist == s.dist[hit.Node] {
			q.active = append(q.active, hit)
			s.send(Hit{Node: hit.Node})
		}
	}
	for _, a := range s.arrivals(ctx, Never) {
		if a.Dist == 0 {
			s.post(Hit{Node: a.Node, Dist: now})
		} else {
			q.sent = append(q.sent, a.Hit)
		}
	}
}

// post schedules a message, unless an earlier one is on its way to the same node.
func (s *Simulator) post(hit Hit) {
	if hit.Dist < s.dist[hit.Node] {
		s.dist[hit.Node] = hit.Dist
		s.keep.arrivals.push(hit)
	}
}

// countKeep also clears the run. Every node that was posted to is active by now.
func (s *Simulator) countKeep(counts []int32) {
	p := s.process
	s.horizons = s.horizons[:0]
	for t, target := range p.targets {
		s.horizons = append(s.horizons, Slack(target.Deadline))
		if target.Members == nil {
			for _, hit := range s.keep.active {
				counts[t] += int32(oneIf(hit.Dist <= s.horizons[t]))
			}
		}
	}
	for _, hit := range s.keep.active {
		s.dist[hit.Node] = Never
		if p.hasGroups() {
			p.countMember(hit, s.horizons, counts)
		}
	}
}
