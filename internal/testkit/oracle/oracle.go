// Package oracle is a second, plain implementation of the DIP process, for tests
// to check the engine against. It shares no code and no method with it: a coin
// for each arc, events in real time, and messages that really are rescheduled.
package oracle

import (
	"container/heap"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// Arc is an arc with its probability, and the factor of its delay.
type Arc struct {
	From, To    int
	Prob, Scale float64
}

// Stage is a speed-up.
type Stage struct {
	Active int
	Rate   float64
}

// Model is a graph and a process on it.
type Model struct {
	Nodes  int
	Arcs   []Arc
	Stages []Stage
	Keep   bool
	End    float64 // nothing later is simulated

	// Thresholds makes it the linear threshold model, with each Prob as a weight. Every arc then
	// carries a message, and a node adds up those that arrive. No live-edge graph is involved.
	Thresholds bool

	Active []int     // at time 0, besides the seeds
	Values []float64 // by node; nil for 1 each

	out [][]int
}

// Text returns the graph as an edge list with both columns. A node's id is "n"
// and its number.
func (m *Model) Text() string {
	var text strings.Builder
	for v := range m.Nodes {
		fmt.Fprintf(&text, "n%d n%d 0 0\n", v, v) // so that lone nodes exist
	}
	for _, a := range m.Arcs {
		fmt.Fprintf(&text, "n%d n%d %g %g\n", a.From, a.To, a.Prob, a.Scale)
	}
	return text.String()
}

// WeightedCascade sets each probability to 1 / the target's in-degree.
func (m *Model) WeightedCascade() {
	degree := make([]float64, m.Nodes)
	for _, a := range m.Arcs {
		degree[a.To]++
	}
	for i, a := range m.Arcs {
		m.Arcs[i].Prob = 1 / degree[a.To]
	}
}

// AsWeights makes m a threshold model, and scales down the weights into each node that sum past 1.
func (m *Model) AsWeights() {
	m.Thresholds = true
	sums := make([]float64, m.Nodes)
	for _, a := range m.Arcs {
		sums[a.To] += a.Prob
	}
	for i, a := range m.Arcs {
		m.Arcs[i].Prob /= max(sums[a.To], 1)
	}
}

// DegreeRule sets each probability to c / (the target's in-degree^in · the source's out-degree^out), or 1 if less.
func (m *Model) DegreeRule(c, in, out float64) {
	inDegree, outDegree := make([]float64, m.Nodes), make([]float64, m.Nodes)
	for _, a := range m.Arcs {
		inDegree[a.To]++
		outDegree[a.From]++
	}
	for i, a := range m.Arcs {
		m.Arcs[i].Prob = min(1, c/math.Pow(inDegree[a.To], in)/math.Pow(outDegree[a.From], out))
	}
}

type message struct {
	time float64
	to   int
	arc  int // −1 for a seed
}

type messages []message

func (q messages) Len() int           { return len(q) }
func (q messages) Less(i, j int) bool { return q[i].time < q[j].time }
func (q messages) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *messages) Push(x any)        { *q = append(*q, x.(message)) }
func (q *messages) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Run is one run: the time at which each node that became active did so.
type Run map[int]float64

// tie is how near two times must be to count as one instant.
const tie = 1e-9

// Count returns how many of members, or of all nodes if that is nil, are active by t.
func (r Run) Count(members []int, t float64) (count int) {
	if members == nil {
		for _, at := range r {
			if at <= t+tie {
				count++
			}
		}
	}
	for _, v := range members {
		if at, active := r[v]; active && at <= t+tie {
			count++
		}
	}
	return count
}

// Value is Count with each node counted for its value.
func (m *Model) Value(r Run, members []int, t float64) (value float64) {
	if m.Values == nil {
		return float64(r.Count(members, t))
	}
	for v, worth := range m.Values {
		if at, active := r[v]; active && at <= t+tie && (members == nil || slices.Contains(members, v)) {
			value += worth
		}
	}
	return value
}

// run plays the process. delay gives an arc's delay at rate 1, or +Inf if it is dead. Under
// Thresholds, convinces says whether a message activates a node that has heard so much weight before.
func (m *Model) run(seeds []int, delay func(arc int) float64, convinces func(arc int, heard float64) bool) Run {
	if m.out == nil {
		m.out = make([][]int, m.Nodes)
		for i, a := range m.Arcs {
			m.out[a.From] = append(m.out[a.From], i)
		}
	}
	active, heard, rate := Run{}, map[int]float64{}, 1.0
	var queue messages
	for _, v := range slices.Concat(m.Active, seeds) {
		queue = append(queue, message{time: 0, to: v, arc: -1})
	}
	for len(queue) > 0 && queue[0].time <= m.End+tie {
		now := queue[0].time
		var fresh []int
		for len(queue) > 0 && queue[0].time <= now+tie {
			next := heap.Pop(&queue).(message)
			v := next.to
			if _, already := active[v]; already {
				continue
			}
			if m.Thresholds && next.arc >= 0 && !convinces(next.arc, heard[v]) {
				heard[v] += m.Arcs[next.arc].Prob
				continue
			}
			active[v], fresh = now, append(fresh, v)
		}
		for _, s := range m.Stages {
			if len(active) < s.Active || s.Rate <= rate {
				continue
			}
			for i := 0; i < len(queue) && !m.Keep; i++ {
				queue[i].time = now + (queue[i].time-now)*rate/s.Rate
			}
			rate = s.Rate
		}
		for _, v := range fresh {
			for _, arc := range m.out[v] {
				if d := delay(arc); !math.IsInf(d, 1) {
					heap.Push(&queue, message{time: now + d/rate, to: m.Arcs[arc].To, arc: arc})
				}
			}
		}
	}
	return active
}

// Simulate plays one random run, with delays drawn by law.
func (m *Model) Simulate(rng *rand.Rand, seeds []int, law func(*rand.Rand) float64) Run {
	delay := func(arc int) float64 {
		if !m.Thresholds && rng.Float64() >= m.Arcs[arc].Prob {
			return math.Inf(1)
		}
		return m.Arcs[arc].Scale * law(rng)
	}
	thresholds := map[int]float64{}
	return m.run(seeds, delay, func(arc int, heard float64) bool {
		a := m.Arcs[arc]
		if _, drawn := thresholds[a.To]; !drawn {
			thresholds[a.To] = rng.Float64()
		}
		return heard+a.Prob >= thresholds[a.To]
	})
}

// Enumerate visits every possible run with its probability, where each arc's
// delay is its Scale. Only arcs whose probability is below 1 add to the cost.
func (m *Model) Enumerate(seeds []int, visit func(r Run, probability float64)) {
	// An arc is decided only once a run asks for it: a run that meets an
	// undecided arc takes it as live, and the other case is played later.
	type branch struct {
		dead        map[int]bool
		probability float64
	}
	for todo := []branch{{dead: map[int]bool{}, probability: 1}}; len(todo) > 0; {
		b := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		passes := func(arc int, chance float64) bool {
			if _, decided := b.dead[arc]; !decided && chance < 1-tie {
				other := branch{dead: maps.Clone(b.dead), probability: b.probability * (1 - chance)}
				other.dead[arc] = true
				todo = append(todo, other)
				b.dead[arc] = false
				b.probability *= chance
			}
			return !b.dead[arc]
		}
		delay := func(arc int) float64 {
			if !m.Thresholds && !passes(arc, m.Arcs[arc].Prob) {
				return math.Inf(1)
			}
			return m.Arcs[arc].Scale
		}
		// A threshold that is known to be above what was heard is uniform on the rest.
		r := m.run(seeds, delay, func(arc int, heard float64) bool { return passes(arc, m.Arcs[arc].Prob/(1-heard)) })
		visit(r, b.probability)
	}
}

// Mean returns the exact mean number of members that are active by t, or their value.
func (m *Model) Mean(seeds, members []int, t float64) (mean float64) {
	m.Enumerate(seeds, func(r Run, p float64) { mean += p * m.Value(r, members, t) })
	return mean
}
