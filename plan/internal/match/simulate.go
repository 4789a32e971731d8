package match

import (
	"context"
	"sort"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
)

// maxActive bounds a simulated topic. It counts as watched only until it has so
// many active users.
const maxActive = 200_000

// What a topic's random streams are for. They do not depend on the process, so
// every process that is tried meets the same authors, live arcs and delay ranks.
const (
	forArcs = iota
	forPosts
	forThinning
)

// A clock runs r times as fast from hour 0 on, which is the trend.
type clock struct{ r float64 }

func (c clock) reading(hour float64) float64 { return min(hour, 0) + max(hour, 0)*c.r }
func (c clock) hour(reading float64) float64 { return min(reading, 0) + max(reading, 0)/c.r }

type post struct {
	hour      float64
	interval  int // of like.PostHours
	retweeted bool
}

// A simulatedTopic is what an analysis would see of one topic.
type simulatedTopic struct {
	fit.Topic       // with the fitted share of the retweets
	retweets  int   // all that were seen
	retweeted []int // posts, by interval
	active    int   // users, seen or not
}

// A simulator plays topics on a network. It serves one goroutine.
type simulator struct {
	network *cascade.Network
	live    *cascade.Simulator
	active  []bool

	// The topic under way.
	posts []post
	queue queue
	acts  []event // in order of time
	arcs  []cascade.Hit
}

func newSimulator(network *cascade.Network) *simulator {
	return &simulator{network: network, live: network.NewSimulator(), active: make([]bool, network.Graph.Nodes())}
}

// play simulates the topic that key stands for.
func (s *simulator) play(ctx context.Context, d *design, c clock, key random.Stream) simulatedTopic {
	s.schedulePosts(d, c, key.Child(forPosts))
	end := s.spread(ctx, c.reading(d.like.ToHour), key.Child(forArcs))
	return s.observe(d, c, c.hour(end), key.Child(forThinning))
}

// schedulePosts draws the posts' times, and their authors in proportion to out-degree.
func (s *simulator) schedulePosts(d *design, c clock, key random.Stream) {
	s.posts, s.queue = s.posts[:0], s.queue[:0]
	out := &s.network.Graph.Out
	for interval, mean := range d.posts {
		stream := key.Child(uint64(interval))
		uniform := func() float64 {
			var bits uint64
			bits, stream = stream.Next()
			return random.Unit(bits)
		}
		from, to := d.like.PostHours[interval], d.like.PostHours[interval+1]
		for range int(mean + uniform()) {
			hour := from + uniform()*(to-from)
			arc := uint32(uniform() * float64(len(out.Other)))
			author := sort.Search(len(out.Start)-1, func(v int) bool { return out.Start[v+1] > arc })
			s.queue.push(event{reading: c.reading(hour), node: uint32(author), post: int32(len(s.posts)), original: true})
			s.posts = append(s.posts, post{hour: hour, interval: interval})
		}
	}
}

// spread activates users in order of the clock's reading, up to end, as in
// Dijkstra's algorithm. It returns how far it got.
func (s *simulator) spread(ctx context.Context, end float64, key random.Stream) float64 {
	const pollEvery = 4096
	s.acts = s.acts[:0]
	for len(s.queue) > 0 {
		e := s.queue.pop()
		if s.active[e.node] {
			continue
		}
		if len(s.acts) == maxActive || len(s.acts)%pollEvery == 0 && ctx.Err() != nil {
			end = e.reading
			break
		}
		s.active[e.node] = true
		s.acts = append(s.acts, e)
		s.arcs = s.live.LiveArcs(s.arcs[:0], key, e.node)
		for _, arc := range s.arcs {
			if arrival := e.reading + float64(arc.Dist); arrival < end && !s.active[arc.Node] {
				s.queue.push(event{reading: arrival, node: arc.Node, post: e.post})
			}
		}
	}
	for _, act := range s.acts {
		s.active[act.node] = false
	}
	return end
}

// observe returns the retweets that fall in the watched time before until.
func (s *simulator) observe(d *design, c clock, until float64, key random.Stream) simulatedTopic {
	t := simulatedTopic{
		Topic:     fit.Topic{Watched: d.watched(until), Start: d.recorded(d.like.PostHours[0]), Resolution: d.resolution()},
		retweeted: make([]int, len(d.posts)),
		active:    len(s.acts),
	}
	spans := t.Watched
	for _, act := range s.acts {
		at := d.recorded(c.hour(act.reading))
		for len(spans) > 0 && spans[0].To <= at {
			spans = spans[1:]
		}
		if act.original || len(spans) == 0 || at < spans[0].From {
			continue
		}
		t.retweets++
		p := &s.posts[act.post]
		if !p.retweeted {
			p.retweeted = true
			t.retweeted[p.interval]++
		}
		if bits, _ := key.At(act.node).Next(); random.Unit(bits) < d.fittedShare {
			t.Retweets = append(t.Retweets, fit.Retweet{Time: at, Posted: d.recorded(p.hour), Post: uint64(act.post)})
		}
	}
	return t
}
