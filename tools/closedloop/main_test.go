package main

import (
	"bytes"
	"testing"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

func TestPlansFromCascadesHoldInTheirWorld(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	var edges bytes.Buffer
	if err := synthgraph.Write(&edges, 4000, 24000, 1); err != nil {
		t.Fatal(err)
	}
	g, err := dip.DecodeGraph(t.Context(), "synthetic", &edges, dip.GraphOptions{Undirected: true})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []scenario{
		{name: "base", r: 2.5},
		{name: "all else", r: 2, rule: &otherRule, logNormal: true, outside: true, uniformAuthors: true},
	} {
		r, err := runRow(t.Context(), g, site{topics: 40, posts: 100, goal: 1200}, s, 1)
		if err != nil {
			t.Fatal(err)
		}
		if !r.meets(r.withGraph[0], graphTarget) || s.suitsNoUsers() && !r.meets(r.noUsers[0], noUsersTarget) {
			t.Errorf("%s misses a target:\n%s\n%s", s.name, heading, r)
		}
	}
}
