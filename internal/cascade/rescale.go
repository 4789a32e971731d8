package cascade

import "context"

// When messages under way speed up too, the process is a shortest-path search
// read through a clock: a stage begins at the distance of its Active-th nearest
// node, and a node is active by a deadline if it lies within that horizon.

// furthestHorizon is that of a run which has its fastest rate from the start.
func (s *Simulator) furthestHorizon() float32 {
	fastest := 1.0
	for _, stage := range s.stages {
		fastest = max(fastest, stage.Rate)
	}
	return Slack(fastest * s.process.deadline)
}

// runRescale searches to the last deadline, counts the targets, and returns the
// time of the first speed-up.
func (s *Simulator) runRescale(ctx context.Context, counts []float64) float32 {
	q, deadline := &s.rescale, s.process.deadline
	q.clock = q.clock[:0]
	horizon := Slack(deadline)
	s.searchTo(ctx, horizon)
	for _, stage := range s.stages {
		begins := s.kthNearest(stage.Active)
		if begins > horizon {
			break
		}
		q.clock = q.clock.atDist(float64(begins), stage.Rate)
		horizon = Slack(q.clock.Horizon(deadline))
		s.searchTo(ctx, horizon)
	}
	s.countRescale(counts, horizon)
	return q.clock.firstTime()
}

// firstTime returns the time of the first speed-up, or Never.
func (c Clock) firstTime() float32 {
	if len(c) == 0 {
		return Never
	}
	return float32(c[0].Time)
}

func (s *Simulator) countRescale(counts []float64, furthest float32) {
	q, p := &s.rescale, s.process
	s.horizons = s.horizons[:0]
	for t, target := range p.targets {
		horizon := Slack(q.clock.Horizon(target.Deadline))
		s.horizons = append(s.horizons, horizon)
		switch {
		case target.Members != nil: // all groups are counted in one pass, below
		case target.InValue:
			counts[t] = s.valueWithin(horizon)
		default:
			counts[t] = float64(s.countWithin(horizon))
		}
	}
	if !p.hasGroups() {
		return
	}
	for _, hits := range q.hits[:q.bucket(furthest)+1] {
		for _, hit := range hits {
			if hit.Dist == s.dist[hit.Node] {
				p.countMember(hit, s.horizons, counts)
			}
		}
	}
}
