package cascades

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"sort"
)

// A Simulator plays topics in one world. It serves one goroutine.
type Simulator struct {
	world World
	rng   *rand.Rand

	// An arc's probability is bySource[w] · byTarget[v], or 1 if that is more.
	bySource, byTarget []float64
	degreeSums         []int // of the out-degrees of the nodes up to each

	// The topic under way.
	topic  Topic
	active []bool
	queue  events
}

// NewSimulator returns a simulator whose randomness the seed decides.
func NewSimulator(w World, seed uint64) *Simulator {
	s := &Simulator{world: w, rng: rand.New(rand.NewPCG(seed, 0)), active: make([]bool, w.Graph.Nodes())}
	arcs := 0
	for v, targets := range w.Graph.out {
		arcs += len(targets)
		s.degreeSums = append(s.degreeSums, arcs)
		s.bySource = append(s.bySource, w.Rule.C*math.Pow(float64(len(targets)), -w.Rule.OutExponent))
		s.byTarget = append(s.byTarget, math.Pow(float64(w.Graph.inDegree[v]), -w.Rule.InExponent))
	}
	return s
}

// Topic plays the next topic.
func (s *Simulator) Topic(story Story) Topic {
	for range story.Posts {
		at := s.rng.Float64() * story.PostingHours
		heap.Push(&s.queue, event{hour: at, node: s.author(story), parent: Posted})
	}
	return s.play(story)
}

// Reach plays one campaign, and returns how many nodes are active by the deadline.
func (s *Simulator) Reach(seeds []int32, deadlineHours float64) int {
	for _, v := range seeds {
		heap.Push(&s.queue, event{node: v, parent: Posted})
	}
	return len(s.play(Story{Hours: deadlineHours}).Acts)
}

func (s *Simulator) author(story Story) int32 {
	if story.UniformAuthors {
		return s.anyNode()
	}
	arc := s.rng.IntN(s.degreeSums[len(s.degreeSums)-1])
	return int32(sort.SearchInts(s.degreeSums, arc+1))
}

func (s *Simulator) anyNode() int32 { return s.rng.Int32N(int32(len(s.active))) }

func (s *Simulator) play(story Story) Topic {
	s.topic = Topic{}
	for now := 0.0; ; {
		next, ok := s.next(now, story)
		if !ok || next.hour > story.Hours {
			break
		}
		now = next.hour
		if !s.active[next.node] {
			s.activate(next)
		}
	}
	for _, act := range s.topic.Acts {
		s.active[act.Node] = false
	}
	s.queue = s.queue[:0]
	return s.topic
}

// next takes the earliest event. Arrivals from outside are a Poisson process,
// which has no memory, so the wait for one is drawn anew each time.
func (s *Simulator) next(now float64, story Story) (e event, ok bool) {
	rate := story.OutsideBefore
	if s.topic.Trended {
		rate = story.OutsideAfter
	}
	if rate > 0 && len(s.topic.Acts) > 0 {
		at := now + s.rng.ExpFloat64()/rate
		if len(s.queue) == 0 || at < s.queue[0].hour {
			return event{hour: at, node: s.anyNode(), parent: FromOutside}, true
		}
	}
	if len(s.queue) == 0 {
		return event{}, false
	}
	return heap.Pop(&s.queue).(event), true
}

func (s *Simulator) activate(e event) {
	acts := s.topic.Acts
	index := len(acts)
	act := Act{Node: e.node, Hour: e.hour, Parent: e.parent}
	switch e.parent {
	case Posted:
		act.Post = index
	case FromOutside:
		act.Post = acts[s.rng.IntN(len(acts))].Post
	default:
		act.Post = acts[e.parent].Post
	}
	s.topic.Acts = append(s.topic.Acts, act)
	s.active[e.node] = true
	if len(s.topic.Acts) == s.world.Trend {
		s.trend(e.hour)
	}

	speed := 1.0
	if s.topic.Trended {
		speed = s.world.R
	}
	for _, v := range s.world.Graph.out[e.node] {
		if !s.active[v] && s.rng.Float64() < s.bySource[e.node]*s.byTarget[v] {
			heap.Push(&s.queue, event{hour: e.hour + s.world.Delay(s.rng)/speed, node: v, parent: index})
		}
	}
}

// trend shortens what is left of each message's way. Posts keep their times.
func (s *Simulator) trend(now float64) {
	s.topic.Trended, s.topic.TrendHour = true, now
	for i, e := range s.queue {
		if e.parent != Posted {
			s.queue[i].hour = now + (e.hour-now)/s.world.R
		}
	}
	heap.Init(&s.queue)
}

// An event is a post that will be made, or a message that will arrive.
type event struct {
	hour   float64
	node   int32
	parent int
}

// events is a heap, the earliest first.
type events []event

func (q events) Len() int           { return len(q) }
func (q events) Less(i, j int) bool { return q[i].hour < q[j].hour }
func (q events) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *events) Push(x any)        { *q = append(*q, x.(event)) }

func (q *events) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
