package network

import (
	"bytes"
	"context"
	"fmt"
	"strconv"
	"testing"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func socialGraph(t testing.TB, nodes, edges int, options dip.GraphOptions) *graph.Graph {
	var text bytes.Buffer
	if err := synthgraph.Write(&text, nodes, edges, 1); err != nil {
		t.Fatal(err)
	}
	return handle.Open(must(dip.DecodeGraph(t.Context(), "synthetic", &text, options)))
}

func graphOf(t testing.TB, arcs []dip.Arc) *graph.Graph {
	return handle.Open(must(dip.NewGraph(t.Context(), arcs, dip.GraphOptions{})))
}

// A world is a process on a graph, and the way in which its topics are recorded.
type world struct {
	graph *graph.Graph
	cascades.World
	cascades.Story
	tick    int64
	parents bool
}

func newWorld(g *graph.Graph) world {
	return world{
		graph: g, tick: 1,
		World: cascades.World{
			Graph: cascades.GraphOf(g), Rule: cascades.WeightedCascade, Delay: cascades.Weibull(0.7, 2),
			R: 2.5, Trend: g.Nodes() / 12,
		},
		Story: cascades.Story{Posts: g.Nodes() / 40, PostingHours: 24, Hours: 36},
	}
}

func (w world) logs(topics int, seed uint64) []Log {
	s := cascades.NewSimulator(w.World, seed)
	logs := make([]Log, topics)
	for i := range logs {
		logs[i] = w.record(fmt.Sprint("topic", i), s.Topic(w.Story))
	}
	return logs
}

func (w world) record(name string, topic cascades.Topic) Log {
	ms := func(hour float64) int64 { return int64(hour * msPerHour) }
	log := Log{
		Name: name, Watched: []Span{{0, ms(w.Hours)}}, Tick: w.tick, HasTrend: topic.Trended, Trend: ms(topic.TrendHour),
	}
	for i, a := range topic.Acts {
		if a.Parent == cascades.Posted {
			continue
		}
		post := topic.Acts[a.Post]
		row := data.Retweet{
			ID: strconv.Itoa(i), OriginalID: strconv.Itoa(a.Post), Time: ms(a.Hour), OriginalTime: ms(post.Hour),
			UserID: w.graph.Names.Name(uint32(a.Node)), AuthorID: w.graph.Names.Name(uint32(post.Node)),
		}
		if w.parents && a.Parent >= 0 {
			row.ParentID = strconv.Itoa(a.Parent)
		}
		log.Retweets = append(log.Retweets, row)
	}
	return log
}

func fromSlice(logs []Log) Logs {
	return Logs{Count: len(logs), Read: func(_ context.Context, i int) (Log, error) { return logs[i], nil }}
}

var quiet = Options{Confidence: 0.95, Progress: func(string, int64, int64) {}}

func fitLogs(t testing.TB, g *graph.Graph, logs []Log) *Result {
	t.Helper()
	r, err := Fit(t.Context(), g, fromSlice(logs), quiet)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
