package fit

import (
	"math"
	"sort"
)

// distance measures a clock fit by the probability integral transform. Under
// the model, the chance that a seen retweet of the same post would have come
// earlier is uniform on [0, 1]. The result is the largest gap from uniform at
// the percentiles.
func (m *model) distance(s *sample) float64 {
	const bins = 100
	const goldenRatio = 0.6180339887498949
	var counts [bins]int
	var spread float64 // places the retweets of a cell evenly across it
	// earlier[i] is the chance that a retweet of the post falls before watched interval i.
	earlier := make([]float64, len(s.watched)+1)
	for _, p := range s.posts {
		for i, w := range s.watched {
			earlier[i+1] = earlier[i] + m.chance(p.at, w).value
		}
		rank := func(t float64) float64 {
			i := sort.Search(len(s.watched)-1, func(i int) bool { return s.watched[i].to > t })
			sofar := interval{from: s.watched[i].from, to: max(t, s.watched[i].from)}
			return (earlier[i] + m.chance(p.at, sofar).value) / earlier[len(s.watched)]
		}
		count := func(u float64) { counts[min(max(int(u*bins), 0), bins-1)]++ }
		for _, rt := range p.points {
			count(rank(rt.at))
		}
		for _, c := range p.cells {
			low, high := rank(c.from), rank(c.to)
			for range c.n {
				_, spread = math.Modf(spread + goldenRatio)
				count(low + (high-low)*spread)
			}
		}
	}
	var gap float64
	below := 0
	for i, n := range counts {
		below += n
		gap = max(gap, math.Abs(float64(below)/float64(s.n)-float64(i+1)/bins))
	}
	return gap
}

// A DelayCurve compares the delays seen on one side of the trend with those that
// a fit expects there. Each slice has, for each of a list of delays, the share
// of that side's retweets that were at most so late.
type DelayCurve struct {
	Observed, Expected []float64
}

// Curves compares a fit with the topic that it came from, at delays given in
// real hours. The expected shares allow for when each post was made and watched,
// so they differ from the fitted law itself.
func (f FamilyFit) Curves(t Topic, delays []float64) (before, after DelayCurve) {
	m := f.model()
	return m.curve(t, Span{From: math.MinInt64}, delays), m.curve(t, Span{To: math.MaxInt64}, delays)
}

func (m *model) curve(t Topic, side Span, delays []float64) DelayCurve {
	s := newSample(t.within(side, 0).usable())
	c := DelayCurve{Observed: make([]float64, len(delays)), Expected: make([]float64, len(delays))}
	for _, p := range s.posts {
		seen := m.chance(p.at, s.watched...).value
		for i, delay := range delays {
			by := p.at + delay
			var chance float64
			for _, w := range s.watched {
				if w.from < by {
					chance += m.chance(p.at, interval{from: w.from, to: min(w.to, by)}).value
				}
			}
			if seen > 0 {
				c.Expected[i] += float64(p.n) / float64(s.n) * chance / seen
			}
			count := float64(sort.Search(len(p.points), func(j int) bool { return p.points[j].at > by }))
			for _, cell := range p.cells {
				from := max(cell.from, p.at)
				count += float64(cell.n) * min(max((by-from)/(cell.to-from), 0), 1)
			}
			c.Observed[i] += count / float64(s.n)
		}
	}
	return c
}
