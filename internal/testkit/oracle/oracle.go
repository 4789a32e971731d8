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

// run plays the process. delay gives an arc's delay at rate 1, or +Inf if it is dead.
func (m *Model) run(seeds []int, delay func(arc int) float64) Run {
	if m.out == nil {
		m.out = make([][]int, m.Nodes)
		for i, a := range m.Arcs {
			m.out[a.From] = append(m.out[a.From], i)
		}
	}
	active, rate := Run{}, 1.0
	var queue messages
	for _, v := range seeds {
		queue = append(queue, message{time: 0, to: v})
	}
	for len(queue) > 0 && queue[0].time <= m.End+tie {
		now := queue[0].time
		var fresh []int
		for len(queue) > 0 && queue[0].time <= now+tie {
			v := heap.Pop(&queue).(message).to
			if _, already := active[v]; !already {
				active[v], fresh = now, append(fresh, v)
			}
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
					heap.Push(&queue, message{time: now + d/rate, to: m.Arcs[arc].To})
				}
			}
		}
	}
	return active
}

// Simulate plays one random run, with delays drawn by law.
func (m *Model) Simulate(rng *rand.Rand, seeds []int, law func(*rand.Rand) float64) Run {
	return m.run(seeds, func(arc int) float64 {
		if rng.Float64() >= m.Arcs[arc].Prob {
			return math.Inf(1)
		}
		return m.Arcs[arc].Scale * law(rng)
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
		r := m.run(seeds, func(arc int) float64 {
			a := m.Arcs[arc]
			if _, decided := b.dead[arc]; !decided && a.Prob < 1 {
				other := branch{dead: maps.Clone(b.dead), probability: b.probability * (1 - a.Prob)}
				other.dead[arc] = true
				todo = append(todo, other)
				b.dead[arc] = false
				b.probability *= a.Prob
			}
			if b.dead[arc] {
				return math.Inf(1)
			}
			return a.Scale
		})
		visit(r, b.probability)
	}
}

// Mean returns the exact mean number of members that are active by t.
func (m *Model) Mean(seeds, members []int, t float64) (mean float64) {
	m.Enumerate(seeds, func(r Run, p float64) { mean += p * float64(r.Count(members, t)) })
	return mean
}
