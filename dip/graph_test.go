package dip

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tapdip/tapdip/internal/graph"
)

// arcs lists the graph's arcs with their columns, as both of its sides hold them.
func arcs(g *Graph) (out, in []string) {
	list := func(l *graph.Lists, flip bool) (all []string) {
		for v := range uint32(g.data().Nodes()) {
			for i := l.Start[v]; i < l.Start[v+1]; i++ {
				ends := []string{g.data().Names.Name(v), g.data().Names.Name(l.Other[i])}
				if flip {
					slices.Reverse(ends)
				}
				if l.Prob != nil {
					ends = append(ends, fmt.Sprint(l.Prob[i]), fmt.Sprint(l.Scale[i]))
				}
				all = append(all, strings.Join(ends, " "))
			}
		}
		slices.Sort(all)
		return all
	}
	return list(&g.data().Out, false), list(&g.data().In, true)
}

func binaryCopy(tb testing.TB, g *Graph) []byte {
	var copied bytes.Buffer
	if err := g.WriteBinary(&copied); err != nil {
		tb.Fatal(err)
	}
	return copied.Bytes()
}

func TestGraphHoldsTheArcsOfItsLines(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(rt *rapid.T) {
		opts := rapid.SampledFrom([]GraphOptions{{}, {Reverse: true}, {Undirected: true}}).Draw(rt, "direction")
		if rapid.Bool().Draw(rt, "columns") {
			opts.ProbColumn, opts.DelayColumn = 3, 4
		}
		lines := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 5), 3, 3), 1, 30).Draw(rt, "lines")
		var text strings.Builder
		want, loops := map[string]string{}, int64(0)
		for _, flip := range []bool{opts.Reverse, true} {
			for _, l := range lines {
				u, v, columns := l[0], l[1], fmt.Sprintf(" %g %d", float64(l[2])/8, l[2]+1)
				if flip {
					u, v = v, u
				}
				if arc := fmt.Sprintf("n%d n%d", u, v); u != v && want[arc] == "" {
					want[arc] = arc + columns[:len(columns)*opts.ProbColumn/3]
				}
			}
			if !opts.Undirected {
				break
			}
		}
		for _, l := range lines {
			fmt.Fprintf(&text, "n%d n%d %g %d\n", l[0], l[1], float64(l[2])/8, l[2]+1)
			if l[0] == l[1] {
				loops++
			}
		}
		g := textGraph(t, text.String(), opts)
		out, in := arcs(g)
		all := slices.Sorted(maps.Values(want))
		if !slices.Equal(out, all) || !slices.Equal(in, all) || g.Info().SelfLoops != loops {
			rt.Fatalf("out %q\nin %q\nwant %q\n%+v", out, in, all, g.Info())
		}
		again := textGraph(t, string(binaryCopy(t, g)), GraphOptions{})
		if fmt.Sprint(again.data()) != fmt.Sprint(g.data()) {
			rt.Fatalf("the binary copy holds %v, not %v", again.data(), g.data())
		}
	})
}

// The fixture was saved from the text in this test, and must open for ever.
func TestBinaryGraphVersion1(t *testing.T) {
	const text = "ann 007 0.5 2\n007 東京 0.25 1\nann 東京 1 0.5\nann ann 1 1\nann 007 0 0\n"
	want := textGraph(t, text, GraphOptions{ProbColumn: 3, DelayColumn: 4})
	got := check(ReadGraph(t.Context(), "testdata/synthetic-v1.tapdip", GraphOptions{}))(t)
	out, _ := arcs(got)
	sameArcs := slices.Equal(out, []string{"007 東京 0.25 1", "ann 007 0.5 2", "ann 東京 1 0.5"})
	if !sameArcs || got.Fingerprint() != want.Fingerprint() || got.Info().SelfLoops != 1 || got.Info().Repeats != 1 {
		t.Errorf("got %q, %+v", out, got.Info())
	}
}

func TestBinaryGraphCanBeTurned(t *testing.T) {
	const text = "a b\nb c\nc b\n"
	saved := string(binaryCopy(t, textGraph(t, text, GraphOptions{})))
	for _, opts := range []GraphOptions{{Reverse: true}, {Undirected: true}} {
		got, _ := arcs(textGraph(t, saved, opts))
		if want, _ := arcs(textGraph(t, text, opts)); !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: got %q, want %q", opts, got, want)
		}
	}
}

// withChecksum mends a copy's checksum, as a faulty writer would.
func withChecksum(copied []byte) []byte {
	body := slices.Clone(copied[:max(len(copied)-4, 0)])
	return binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

func TestDamagedBinaryGraphIsNamed(t *testing.T) {
	whole, path := check(os.ReadFile("testdata/synthetic-v1.tapdip"))(t), t.TempDir()+"/g.tapdip"
	read := func(copied []byte) error {
		if err := os.WriteFile(path, copied, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := ReadGraph(t.Context(), path, GraphOptions{})
		return err
	}
	for i := 12; i < len(whole); i++ { // after the magic and the version
		flipped := slices.Clone(whole)
		flipped[i] ^= 0x10
		for _, copied := range [][]byte{flipped, whole[:i], append(slices.Clone(whole), 0)} {
			if err := read(copied); !errors.Is(err, graph.ErrDamaged) || !strings.Contains(err.Error(), "g.tapdip") {
				t.Fatalf("byte %d: %v", i, err)
			}
		}
	}
	// With a sound checksum: an arc of an undirected path that has lost its mirror image.
	lopsided := binaryCopy(t, textGraph(t, "a b\nb c\nc d\n", GraphOptions{Undirected: true}))
	lopsided[len(lopsided)-8] = 1
	newer, huge := slices.Clone(whole), slices.Clone(whole)
	newer[8]++
	binary.LittleEndian.PutUint64(huge[16:], 1e12)
	for want, copied := range map[string][]byte{
		"upgrade tapdip":             newer,
		"claims 1000000000000 nodes": huge,
		"claims to be undirected":    lopsided,
	} {
		if err := read(withChecksum(copied)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Whatever is accepted as a binary graph must be safe to solve on.
func FuzzBinaryGraph(f *testing.F) {
	f.Add(check(os.ReadFile("testdata/synthetic-v1.tapdip"))(f))
	f.Add(binaryCopy(f, textGraph(f, stars(2, 2), GraphOptions{Undirected: true})))
	f.Fuzz(func(t *testing.T, copied []byte) {
		g, err := DecodeGraph(t.Context(), "fuzz", bytes.NewReader(withChecksum(copied)), GraphOptions{MaxMemory: 40 << 20})
		if err != nil {
			return
		}
		plan := check(Solve(t.Context(), g, Problem{Goal: 1, Deadline: 5}, Options{Epsilon: 0.9, Threads: 1}))(t)
		if len(plan.Seeds) != 1 {
			t.Errorf("one node takes the seeds %q", plan.Seeds)
		}
	})
}

func FuzzParseDelay(f *testing.F) {
	for _, text := range []string{"weibull:4,1", "exp:rate=2", "lognormal:median=1,sigma=2", "constant:value=1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := ParseDelay(text); err == nil && (check(ParseDelay(d.String()))(t) != d || !(d.quantile(0.5) >= 0)) {
			t.Errorf("%q gives %v", text, d)
		}
	})
}
