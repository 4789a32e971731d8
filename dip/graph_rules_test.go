package dip

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// probabilities returns each arc's, by "from to".
func probabilities(g *Graph) map[string]float64 {
	all, data := map[string]float64{}, g.data()
	for v := range uint32(data.Nodes()) {
		for i := data.Out.Start[v]; i < data.Out.Start[v+1]; i++ {
			all[data.Names.Name(v)+" "+data.Names.Name(data.Out.Other[i])] = float64(data.Out.Prob[i])
		}
	}
	return all
}

// Weights and combined repeats agree with a plain count over the lines, in every direction.
func TestWeightsAndRepeats(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for round := range 60 {
		opts := []GraphOptions{{}, {Reverse: true}, {Undirected: true}}[round%3]
		opts.Weights, opts.ProbColumn, opts.Repeats = round%2 == 0, 3, combine
		text := ""
		sums, misses, totals := map[string]float64{}, map[string][]float64{}, map[string]float64{}
		for range 40 {
			u, v := fmt.Sprint("n", rng.IntN(6)), fmt.Sprint("n", rng.IntN(6))
			x, mutual := float64(rng.IntN(9))/8, rng.IntN(4) == 0
			text += fmt.Sprintf("%s,%s,%g,%s\n", u, v, x, map[bool]string{true: "Undirected"}[mutual])
			for _, flip := range []bool{false, true} {
				if u != v && (flip == opts.Reverse || mutual || opts.Undirected) {
					sums[u+" "+v], totals[v], misses[u+" "+v] = sums[u+" "+v]+x, totals[v]+x, append(misses[u+" "+v], 1-x)
				}
				u, v = v, u
			}
		}
		got := probabilities(textGraph(t, text, opts))
		for arc, sum := range sums {
			miss := 1.0
			for _, m := range misses[arc] {
				miss *= m
			}
			want := 1 - miss
			if opts.Weights {
				want = sum / max(totals[strings.Fields(arc)[1]], 1e-9)
			}
			if math.Abs(got[arc]-want) > 1e-6 || len(got) != len(sums) {
				t.Fatalf("%+v: %s has %g of %d arcs, want %g of %d\n%s", opts, arc, got[arc], len(got), want, len(sums), text)
			}
		}
	}
}

func TestADroppedProbabilityGetsAWarning(t *testing.T) {
	const repeated, mirrored = "a b 0.25\na b 0.5\nc b 0.25\n", "a b 0.25\nb a 0.5\n"
	for _, c := range []struct {
		text  string
		opts  GraphOptions
		want  float64
		warns bool
	}{
		{repeated, GraphOptions{ProbColumn: 3}, 0.25, true},
		{repeated, GraphOptions{ProbColumn: 3, Undirected: true}, 0.25, true},
		{repeated, GraphOptions{ProbColumn: 3, Repeats: keepFirst}, 0.25, false},
		{repeated, GraphOptions{ProbColumn: 3, Repeats: combine}, 0.625, false},
		{repeated, GraphOptions{Weights: true}, 0.75, false},
		{repeated, GraphOptions{Weights: true, Repeats: keepFirst}, 0.5, false},
		{repeated, GraphOptions{ProbChoices: []float64{0.5}, Repeats: combine}, 0.75, false},
		{"a b\na b\na b\nc b\n", GraphOptions{Weights: true, Repeats: combine}, 0.75, false},
		{mirrored, GraphOptions{ProbColumn: 3, Undirected: true}, 0.25, false},
	} {
		g := textGraph(t, c.text, c.opts)
		warns := strings.Contains(strings.Join(g.Warnings(), ""), "dropped the probability of 1 repeated arc")
		if got := probabilities(g)["a b"]; got != c.want || warns != c.warns {
			t.Errorf("%q, %+v: got %g, %q", c.text, c.opts, got, g.Warnings())
		}
	}
}

func TestDrawnProbabilities(t *testing.T) {
	var lines []string
	for i := range 3000 {
		lines = append(lines, fmt.Sprintln("n"+fmt.Sprint(i%50), "n"+fmt.Sprint(50+i/50)))
	}
	text := strings.Join(lines, "")
	opts := GraphOptions{ProbChoices: []float64{0.5, 0.25, 0.125}, Seed: 1, Undirected: true}
	g := textGraph(t, text, opts)
	drawn := probabilities(g)

	// Each choice takes a third of the arcs. An arc agrees in a third of cases with its
	// mirror image, and with itself under another seed.
	other := opts
	other.Seed++
	redrawn, counts := probabilities(textGraph(t, text, other)), map[string]int{}
	for arc, p := range drawn {
		from, to, _ := strings.Cut(arc, " ")
		counts[fmt.Sprint(p)]++
		counts[fmt.Sprint("mirrored ", p == drawn[to+" "+from])]++
		counts[fmt.Sprint("redrawn ", p == redrawn[arc])]++
	}
	for _, key := range []string{"0.5", "0.25", "0.125", "mirrored true", "redrawn true"} {
		if n := counts[key]; n < 1800 || n > 2200 {
			t.Errorf("%s: %d of 6000 arcs", key, n)
		}
	}

	saved := string(binaryCopy(t, textGraph(t, text, GraphOptions{Undirected: true})))
	if textGraph(t, saved, opts).Fingerprint() != g.Fingerprint() {
		t.Error("a binary copy draws otherwise")
	}
	slices.Reverse(lines)
	if fmt.Sprint(probabilities(textGraph(t, strings.Join(lines, ""), opts))) != fmt.Sprint(drawn) {
		t.Error("the order of the lines changes the draws")
	}
}

func TestABinaryCopyKeepsItsShares(t *testing.T) {
	opts := GraphOptions{Weights: true}
	g := textGraph(t, "a b 1\nc b 2\nb d 7\n", opts)
	saved := string(binaryCopy(t, g))
	if textGraph(t, saved, opts).Fingerprint() != g.Fingerprint() {
		t.Error("the shares changed")
	}
	opts.Reverse = true
	if _, err := DecodeGraph(t.Context(), "f", strings.NewReader(saved), opts); err == nil {
		t.Error("the shares were turned, though the counts are gone")
	}
}
