package graphfile

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
)

var withProb = intake.Options{Prob: intake.Any}

func read(ctx context.Context, content string, opts intake.Options) (*intake.Result, error) {
	f, err := input.NewFile("f", strings.NewReader(content), input.Options{Magic: Magic})
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, f, opts)
}

// spell lists a graph in the direction that its file states: arcs as "from>to" or
// "from>to=number", and nodes without arcs by their ids.
func spell(tb testing.TB, r *intake.Result) string {
	tb.Helper()
	g, err := graph.Build(tb.Context(), r.Edges, r.Stated)
	if err != nil {
		tb.Fatal(err)
	}
	var list []string
	for v := range uint32(g.Nodes()) {
		if g.In.Degree(v)+g.Out.Degree(v) == 0 {
			list = append(list, g.Names.Name(v))
		}
		for i := g.In.Start[v]; i < g.In.Start[v+1]; i++ {
			arc := g.Names.Name(g.In.Other[i]) + ">" + g.Names.Name(v)
			if g.In.Prob != nil {
				arc += fmt.Sprint("=", g.In.Prob[i])
			}
			list = append(list, arc)
		}
	}
	slices.Sort(list)
	return strings.Join(list, "|")
}

// A reading is a file with the graph that it holds, and part of the warning that it must get, if any.
type reading struct {
	text, want, warning string
	opts                intake.Options
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		r, err := read(t.Context(), c.text, c.opts)
		if err != nil {
			t.Errorf("%.200q: %v", c.text, err)
			continue
		}
		got, warnings := spell(t, r), strings.Join(slices.Concat(r.Warnings, r.Doubts), "\n")
		if got != c.want && c.want != "" || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%.200q:\ngot  %.200s, %q\nwant %.200s, %q", c.text, got, warnings, c.want, c.warning)
		}
	}
}

// checkRefusals is for readings whose want is part of the error.
func checkRefusals(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		if _, err := read(t.Context(), c.text, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// lines joins what line gives for 0 to n-1.
func lines(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}
