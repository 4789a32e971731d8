package sweep

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newJob(t *testing.T, dir string) Job {
	var text bytes.Buffer
	ok(t, synthgraph.Write(&text, 200, 800, 1))
	g, err := dip.DecodeGraph(t.Context(), "graph", &text, dip.GraphOptions{Undirected: true})
	ok(t, err)
	grid := dip.Sweep{Problem: dip.Problem{Deadline: 2}, Rates: []float64{1.5, 3}, Goals: []int{40, 80}, Trends: []int{10, 20, 30}}
	return Job{Graph: g, Grid: grid, Options: dip.Options{Epsilon: 0.4}, Shard: Shard{1, 1}, Dir: dir}
}

func untimed(r *Result) []Row {
	for i := range r.Rows {
		r.Rows[i].Seconds = 0
	}
	return r.Rows
}

func TestShardsAndResumedRunsEqualTheWhole(t *testing.T) {
	whole, err := newJob(t, "").Run(t.Context())
	ok(t, err)

	sharded := newJob(t, t.TempDir())
	for sharded.Shard = (Shard{5, 5}); sharded.Shard.Index > 0; sharded.Shard.Index-- {
		_, err := sharded.Run(t.Context())
		ok(t, err)
	}
	merged, err := Merge([]string{sharded.Dir})
	ok(t, err)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped := newJob(t, t.TempDir())
	stopped.Options.Progress = func(_ string, done, _ int64) {
		if done == 6 {
			cancel()
		}
	}
	if _, err := stopped.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	resumed, err := stopped.Run(t.Context())
	ok(t, err)

	if !reflect.DeepEqual(untimed(merged), untimed(whole)) || !reflect.DeepEqual(untimed(resumed), whole.Rows) || resumed.Resumed != 6 {
		t.Errorf("whole %+v\nmerged %+v\nresumed %+v", whole, merged, resumed)
	}
}

// The fixture is a sweep of two settings on the path a, b, c. It must open, and
// be recognised as this sweep, for ever.
func TestPartVersion1(t *testing.T) {
	g, err := dip.DecodeGraph(t.Context(), "path", strings.NewReader("a b\nb c\n"), dip.GraphOptions{Header: "no"})
	ok(t, err)
	job := Job{
		Graph: g, Shard: Shard{1, 1}, Dir: t.TempDir(), Options: dip.Options{Method: dip.Certified, Epsilon: 0.1, Seed: 1},
		Grid: dip.Sweep{Problem: dip.Problem{Delay: dip.ConstantDelay(1), Deadline: 1}, Rates: []float64{2}, Goals: []int{3}, Trends: []int{1, 3}},
	}
	ok(t, os.CopyFS(job.Dir, os.DirFS("testdata/synthetic-v1")))
	r, err := job.Run(t.Context())
	ok(t, err)
	if r.Resumed != 2 || !reflect.DeepEqual(r.Rows[0].SeedIDs, []string{"a"}) || r.Rows[1].Seeds != 2 {
		t.Errorf("got %+v", r)
	}

	files, err := r.Files()
	ok(t, err)
	var table bytes.Buffer
	ok(t, files[1].Write(&table))
	rows, err := parquet.Read[Row](bytes.NewReader(table.Bytes()), int64(table.Len()))
	if ok(t, err); len(rows) != 2 || !reflect.DeepEqual(rows[0], r.Rows[0]) {
		t.Errorf("the Parquet table holds %+v", rows)
	}

	path := filepath.Join(job.Dir, "parts", "000000-000001.json")
	text, err := os.ReadFile(path)
	ok(t, err)
	for want, change := range map[string][2]string{"is damaged": {`"seeds":2`, `"seeds":1`}, "upgrade tapdip": {`"version":1`, `"version":2`}} {
		ok(t, os.WriteFile(path, bytes.Replace(text, []byte(change[0]), []byte(change[1]), 1), 0o600))
		if _, err := Merge([]string{job.Dir}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
