package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

// A setting is a world of cascades, but for its graph and its r.
type setting struct {
	name  string
	delay cascades.Delay
	trend int // active users
	story cascades.Story
}

// In each, late posts have shallower cascades, so every topic drifts the same way.
func settings() []setting {
	story := cascades.Story{Posts: 200, PostingHours: 24, Hours: 96}
	return []setting{
		{name: "Weibull, early trend", delay: cascades.Weibull(0.7, 2), trend: 400, story: story},
		{name: "Weibull, late trend", delay: cascades.Weibull(0.7, 2), trend: 1000, story: story},
		{name: "log-normal, early trend", delay: cascades.LogNormal(1.5, 1), trend: 400, story: story},
	}
}

func readGraph(ctx context.Context, path string) (*cascades.Graph, error) {
	read, err := dip.ReadGraph(ctx, path, dip.GraphOptions{Undirected: true})
	if err != nil {
		return nil, err
	}
	g := handle.Open(read)
	out := make([][]int32, g.Nodes())
	for v := range out {
		for _, target := range g.Out.Of(uint32(v)) {
			out[v] = append(out[v], int32(target))
		}
	}
	return cascades.NewGraph(out), nil
}

// retweetsOf returns a cascade as an archive shows it, where each retweet names
// the post at the root of its path.
func retweetsOf(topic cascades.Topic, name string) data.Series {
	start := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	at := func(hour float64) time.Time { return start.Add(time.Duration(hour * float64(time.Hour))) }
	s := data.Series{Topic: data.Topic{Name: name, Source: data.SourceImport, Synthetic: true}}
	if topic.Trended {
		s.Topic.TrendTime = at(topic.TrendHour).Truncate(time.Millisecond)
	}
	for _, act := range topic.Acts {
		if act.Parent != cascades.Posted {
			s.Time = append(s.Time, at(act.Hour).UnixMilli())
			s.OriginalTime = append(s.OriginalTime, at(topic.Acts[act.Post].Hour).UnixMilli())
			s.Original = append(s.Original, int32(act.Post))
		}
	}
	return s
}

// mostTries is how many topics may be played for each that has enough retweets.
const mostTries = 100

// tryCascades makes several analyses, each of new topics.
func tryCascades(ctx context.Context, g *cascades.Graph, s setting, r float64, topics, studies int) (*tally, error) {
	world := cascades.World{Graph: g, Rule: cascades.WeightedCascade, Delay: s.delay, R: r, Trend: s.trend}
	simulator := cascades.NewSimulator(world, uint64(topics))
	var t tally
	for range studies {
		var played source
		for tries := 0; len(played) < topics; tries++ {
			if tries == mostTries*topics {
				return nil, fmt.Errorf("%s: too few topics trend on this graph", s.name)
			}
			series := retweetsOf(simulator.Topic(s.story), fmt.Sprint("synthetic-", tries+1))
			if series.Topic.HasTrendTime() && hasEnough(series, series.Topic.TrendTime) {
				played = append(played, series)
			}
		}
		result, err := analyse(ctx, played)
		if err != nil {
			return nil, err
		}
		t.add(result)
	}
	return &t, nil
}

func studyCascades(ctx context.Context, w io.Writer, path string, studies int) error {
	g, err := readGraph(ctx, path)
	if err != nil {
		return err
	}
	fmt.Fprint(w, "| Cascades | True r | Topics |", tallyHeader, "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n")
	for _, s := range settings() {
		for _, r := range []float64{1, 2.5} {
			for _, topics := range []int{1, 10, 40} {
				t, err := tryCascades(ctx, g, s, r, topics, studies)
				if err != nil {
					return err
				}
				fmt.Fprintf(w, "| %s | %v | %d |%s\n", s.name, r, topics, t)
			}
		}
	}
	return nil
}
