package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
	"github.com/tapdip/tapdip/internal/words"
)

// liveJournal is that graph's size, in the units of [bench.synthetic].
const liveJournal = 10

// scale solves a graph of LiveJournal's size, and one a tenth as large with the
// same thresholds and with a tenth of them.
func (b *bench) scale() {
	scaleHeading()
	for _, c := range []struct{ size, trend, goal int }{
		{1, 500, 10_000}, {1, 5000, 100_000}, {liveJournal, 5000, 100_000},
	} {
		text, binary := b.synthetic(c.size)
		timings := b.race(b.call(binary, problem, 2.0, c.trend, c.goal), b.call(text, problem, 2.0, c.trend, c.goal))
		scaleRow(timings[0], "binary")
		scaleRow(timings[1], "text")
	}
}

// billion solves a graph of 1.1 billion arcs, which is eight interwoven copies of that of LiveJournal's size.
func (b *bench) billion() {
	const copies = 8
	path := filepath.Join(b.work, "synthetic-billion.tapdip")
	if _, err := os.Stat(path); err != nil {
		_, base := b.synthetic(liveJournal)
		if err := saveLift(path, base, copies); err != nil {
			log.Fatal(err)
		}
		debug.FreeOSMemory()
	}
	scaleHeading()
	scaleRow(b.race(b.call(path, problem+"--max-memory 12GB", 2.0, 5000, 100_000))[0], "binary")
}

func saveLift(path, basePath string, copies int) error {
	ctx := context.Background()
	base, err := dip.ReadGraph(ctx, basePath, dip.GraphOptions{})
	if err != nil {
		return err
	}
	lifted, err := synthgraph.Lift(ctx, handle.Open(base), copies, 1)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, lifted.WriteBinary)
}

// synthetic returns the two files of a generated graph, which it makes unless the binary one is there.
func (b *bench) synthetic(size int) (text, binary string) {
	text = filepath.Join(b.work, fmt.Sprintf("synthetic-%d.txt", size))
	binary = strings.TrimSuffix(text, "txt") + "tapdip"
	if _, err := os.Stat(binary); err != nil {
		generate := func(w io.Writer) error { return synthgraph.Write(w, 485_000*size, 6_900_000*size, 1) }
		if err := atomicfile.Write(text, generate); err != nil {
			log.Fatal(err)
		}
		timeOnce(func() *exec.Cmd { return exec.Command(b.solve, "graph", text, "--undirected", "--save", binary) })
	}
	return text, binary
}

func scaleHeading() {
	heading("Nodes", "Arcs", "Trend", "Goal", "Read from", "Seeds", "Mean reach", "Lower bound", "Seconds", "MB")
}

func scaleRow(t timing, readFrom string) {
	p := decode[dip.Plan](t)
	fmt.Printf("| %s | %s | %s | %s | %s | %s | %s |\n", words.Count(p.Graph.Nodes), words.Count(p.Graph.Arcs),
		words.Count(p.Trend), words.Count(p.Goal), readFrom, t.answer(), t)
}
