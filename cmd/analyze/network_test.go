package main

import (
	"bytes"
	"context"
	"os"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

// spread writes a directed graph as edges.txt, and eight synthetic topics that
// spread on it with r = 3 as retweets.csv and trends.csv.
func spread(ts *testscript.TestScript, _ bool, _ []string) {
	var edges bytes.Buffer
	ts.Check(synthgraph.Write(&edges, 1500, 9000, 1))
	ts.Check(os.WriteFile(ts.MkAbs("edges.txt"), edges.Bytes(), 0o600))
	read, err := dip.DecodeGraph(context.Background(), "synthetic", &edges, dip.GraphOptions{})
	ts.Check(err)
	g := handle.Open(read)
	simulator := cascades.NewSimulator(cascades.World{
		Graph: cascades.GraphOf(g), Rule: cascades.WeightedCascade, Delay: cascades.Weibull(0.7, 2), R: 3, Trend: 100,
	}, 1)
	next := func() cascades.Topic { return simulator.Topic(cascades.Story{Posts: 50, PostingHours: 24, Hours: 30}) }
	ts.Check(cascades.WriteTables(ts.MkAbs("."), 8, next, func(v int32) string { return g.Names.Name(uint32(v)) }))
}
