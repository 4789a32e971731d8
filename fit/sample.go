package fit

import (
	"math"
	"time"
)

// narrowCell is the delay, in units of the time resolution, from which the
// density stands in for the chance of the recorded tick. The two then differ by
// about a part in 10,000.
const narrowCell = 50

// A sample is a topic laid out for the likelihood. Its times are in hours.
type sample struct {
	posts   []post
	watched []interval
	n       int // retweets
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

// A cell is one tick of the clock, with the number of retweets recorded in it.
type cell struct {
	interval
	n int
}

// newSample lays out a topic that [Topic.usable] returned. A recorded time
// stands for the whole tick that starts there: posts, and retweets with a long
// delay, are placed in the middle of it.
func newSample(t Topic) *sample {
	s := &sample{n: len(t.Retweets)}
	for _, w := range t.Watched {
		s.watched = append(s.watched, interval{from: hours(w.From), to: hours(w.To)})
	}
	points := make([]point, 0, len(t.Retweets))
	for rest := t.Retweets; len(rest) > 0; {
		first := rest[0]
		p := post{at: hours(first.Posted + t.Resolution/2)}
		start := len(points)
		for ; p.n < len(rest) && rest[p.n].samePost(first); p.n++ {
			rt := rest[p.n]
			if rt.Time-rt.Posted < narrowCell*t.Resolution {
				p.addCell(interval{from: hours(rt.Time), to: hours(rt.Time + t.Resolution)})
				continue
			}
			at := hours(rt.Time + t.Resolution/2)
			points = append(points, point{at: at, logDelay: math.Log(at - p.at)})
		}
		p.points = points[start:]
		s.posts = append(s.posts, p)
		rest = rest[p.n:]
	}
	return s
}

func (p *post) addCell(tick interval) {
	if last := len(p.cells) - 1; last >= 0 && p.cells[last].interval == tick {
		p.cells[last].n++
		return
	}
	p.cells = append(p.cells, cell{interval: tick, n: 1})
}

func hours(d time.Duration) float64 { return float64(d) / float64(time.Hour) }
