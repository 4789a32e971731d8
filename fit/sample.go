package fit

import (
	"math"
	"time"
)

// narrowCell is the delay, in units of the time resolution, from which the
// density stands in for the chance of the recorded tick. The two then differ by
// a few parts in 100,000.
const narrowCell = 50

// A sample is a topic laid out for the likelihood. Its times are in hours.
type sample struct {
	posts   []post
	watched []interval
	tick    float64 // the resolution of the retweets' times
	n       int     // retweets
}

type interval struct{ from, to float64 }

// A post is an original with its retweets.
type post struct {
	at     float64
	n      int
	points []point // retweets whose time is as good as exact
	cells  []cell  // retweets known only to within a tick
}

type point struct {
	at       float64
	logDelay float64
}

type cell struct {
	interval
	n int
}

// newSample lays out a topic that [Topic.usable] returned. A recorded time
// stands for the whole tick that starts there: posts, and retweets with a long
// delay, are placed in the middle of it.
func newSample(t Topic) *sample {
	s := &sample{tick: t.TimeResolution.Hours(), n: len(t.Retweets)}
	for _, w := range t.Watched {
		s.watched = append(s.watched, interval{w.From.Hours(), w.To.Hours()})
	}
	points := make([]point, 0, len(t.Retweets))
	for rest := t.Retweets; len(rest) > 0; {
		first := rest[0]
		p := post{at: hours(first.Posted + t.PostedResolution/2)}
		start := len(points)
		for ; p.n < len(rest) && rest[p.n].Posted == first.Posted && rest[p.n].Post == first.Post; p.n++ {
			rt := rest[p.n]
			if rt.Time-rt.Posted < narrowCell*max(t.TimeResolution, t.PostedResolution) {
				p.addCell(t, rt)
				continue
			}
			at := hours(rt.Time + t.TimeResolution/2)
			points = append(points, point{at, math.Log(at - p.at)})
		}
		p.points = points[start:]
		s.posts = append(s.posts, p)
		rest = rest[p.n:]
	}
	return s
}

// addCell records a retweet by the tick in which it fell. Where the post's time
// is the coarser one, the delay is no better known, and the cell is as wide.
func (p *post) addCell(t Topic, rt Retweet) {
	from, width := rt.Time, t.TimeResolution
	if t.PostedResolution > width {
		width = t.PostedResolution
		from = rt.Time - (rt.Time-rt.Posted)%width
	}
	c := interval{hours(from), hours(from + width)}
	if last := len(p.cells) - 1; last >= 0 && p.cells[last].interval == c {
		p.cells[last].n++
		return
	}
	p.cells = append(p.cells, cell{c, 1})
}

func hours(d time.Duration) float64 { return float64(d) / float64(time.Hour) }
