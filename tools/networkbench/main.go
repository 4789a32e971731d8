// Networkbench writes synthetic input for timing the network fit: a graph, and
// topics that spread on it by weighted cascade with an r of 2.
//
//	go run ./tools/networkbench -topics 700 DIR
//	analyze DIR/retweets.csv --trends DIR/trends.csv --graph DIR/edges.txt --undirected
//
// Exposed arcs grow in proportion to the topics, and the analysis counts them.
package main

import (
	"bytes"
	"context"
	"flag"
	"log"
	"os"
	"path/filepath"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

func main() {
	topics := flag.Int("topics", 700, "topics to simulate")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: networkbench [-topics N] DIR")
	}
	if err := write(flag.Arg(0), *topics); err != nil {
		log.Fatal(err)
	}
}

func write(dir string, topics int) error {
	var edges bytes.Buffer
	if err := synthgraph.Write(&edges, 200_000, 3_000_000, 1); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "edges.txt"), edges.Bytes(), 0o666); err != nil {
		return err
	}
	read, err := dip.DecodeGraph(context.Background(), "synthetic", &edges, dip.GraphOptions{Undirected: true})
	if err != nil {
		return err
	}
	g := handle.Open(read)
	simulator := cascades.NewSimulator(cascades.World{
		Graph: cascades.GraphOf(g), Rule: cascades.WeightedCascade, Delay: cascades.Weibull(0.7, 2),
		R: 2, Trend: 3000,
	}, 1)
	next := func() cascades.Topic { return simulator.Topic(cascades.Story{Posts: 100, PostingHours: 24, Hours: 30}) }
	return cascades.WriteTables(dir, topics, next, func(node int32) string { return g.Names.Name(uint32(node)) })
}
