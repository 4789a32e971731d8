package dip_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/dip"
)

func ExampleNewGraph() {
	ctx := context.Background()
	g, err := dip.NewGraph(ctx, []dip.Arc{
		{From: "hub", To: "a", Prob: 1},
		{From: "hub", To: "b", Prob: 1},
		{From: "a", To: "c", Prob: 1, DelayFactor: 10},
	}, dip.GraphOptions{})
	if err != nil {
		log.Fatal(err)
	}
	problem := dip.Problem{Prob: dip.ColumnProbability(), Delay: dip.ConstantDelay(1), Deadline: 5}
	score, err := dip.Simulate(ctx, g, problem, []string{"hub"}, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score.Spread.Mean, "of", g.Info().Nodes)
	// Output: 3 of 4
}

func TestNewGraphEqualsItsText(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, direction := range []dip.GraphOptions{{}, {Reverse: true}, {Undirected: true}} {
		for columns := range 4 {
			reading := direction
			reading.Header = "no"
			hasProb, hasFactor := columns&1 != 0, columns&2 != 0
			if hasProb {
				reading.ProbColumn = 3
			}
			if hasFactor {
				reading.DelayColumn = 4
			}
			var text strings.Builder
			arcs := make([]dip.Arc, 200)
			for i := range arcs {
				arc := dip.Arc{From: fmt.Sprint("n", rng.IntN(20)), To: fmt.Sprint("n", rng.IntN(20))}
				if hasProb {
					arc.Prob = float64(rng.IntN(11)) / 10
				}
				if hasFactor {
					arc.DelayFactor = float64(rng.IntN(4))
				}
				arcs[i] = arc
				fmt.Fprintln(&text, arc.From, arc.To, arc.Prob, max(arc.DelayFactor, 1))
			}
			built, errBuilt := dip.NewGraph(t.Context(), arcs, direction)
			read, errRead := dip.DecodeGraph(t.Context(), "text", strings.NewReader(text.String()), reading)
			if err := errors.Join(errBuilt, errRead); err != nil {
				t.Fatal(err)
			}
			want := read.Info()
			want.Format, want.SourceColumn, want.TargetColumn, want.ProbColumn, want.Notes = "", "", "", "", nil
			if built.Fingerprint() != read.Fingerprint() || !reflect.DeepEqual(built.Info(), want) {
				t.Errorf("%+v: built %+v, read %+v", reading, built.Info(), want)
			}
		}
	}
}

func TestNewGraphRefusals(t *testing.T) {
	good := dip.Arc{From: "a", To: "b"}
	for want, c := range map[string]struct {
		arcs []dip.Arc
		opts dip.GraphOptions
	}{
		"at least one arc": {},
		"arc 1: an id":     {arcs: []dip.Arc{good, {From: "a"}}},
		`unlike "a\nb"`:    {arcs: []dip.Arc{{From: "a\nb", To: "c"}}},
		"Arc.Prob":         {arcs: []dip.Arc{{From: "a", To: "b", Prob: math.NaN()}}},
		"Arc.DelayFactor":  {arcs: []dip.Arc{{From: "a", To: "b", DelayFactor: -1}}},
		"describe a file":  {arcs: []dip.Arc{good}, opts: dip.GraphOptions{ProbColumn: 3}},
	} {
		_, err := dip.NewGraph(t.Context(), c.arcs, c.opts)
		if !errors.Is(err, dip.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
