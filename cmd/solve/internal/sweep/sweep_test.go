package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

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

var whole = Shard{Index: 1, Of: 1}

func unchanged(message string) string { return message }

func newJob(t *testing.T, dir string) Job {
	var text bytes.Buffer
	ok(t, synthgraph.Write(&text, 200, 800, 1))
	g, err := dip.DecodeGraph(t.Context(), "graph", &text, dip.GraphOptions{Undirected: true})
	ok(t, err)
	grid := dip.Sweep{
		Problem: dip.Problem{Deadline: 2},
		Rates:   []float64{1.5, 3}, Goals: []int{40, 80}, Trends: []int{10, 20, 30},
	}
	return Job{Graph: g, Grid: grid, Options: dip.Options{Epsilon: 0.4}, Shard: whole, Dir: dir, WithFlags: unchanged}
}

func untimed(r *Result) []Row {
	for i := range r.Rows {
		r.Rows[i].Seconds = 0
	}
	return r.Rows
}

func TestShardsAndResumedRunsEqualTheWhole(t *testing.T) {
	atOnce, err := newJob(t, "").Run(t.Context())
	ok(t, err)

	sharded := newJob(t, t.TempDir())
	for index := 5; index > 0; index-- {
		sharded.Shard = Shard{Index: index, Of: 5}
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

	want := untimed(atOnce)
	if !reflect.DeepEqual(untimed(merged), want) || !reflect.DeepEqual(untimed(resumed), want) || resumed.Resumed != 6 {
		t.Errorf("whole %+v\nmerged %+v\nresumed %+v", atOnce, merged, resumed)
	}
}

// pathJob is a sweep of two settings on the path a, b, c.
func pathJob(t *testing.T, program string) Job {
	g, err := dip.NewGraph(t.Context(), []dip.Arc{{From: "a", To: "b"}, {From: "b", To: "c"}}, dip.GraphOptions{})
	ok(t, err)
	return Job{
		Graph: g, Shard: whole, Dir: t.TempDir(), Program: program, WithFlags: unchanged,
		Options: dip.Options{Method: dip.Certified, Epsilon: 0.1, Seed: 1},
		Grid: dip.Sweep{
			Problem: dip.Problem{Delay: dip.ConstantDelay(1), Deadline: 1},
			Rates:   []float64{2}, Goals: []int{3}, Trends: []int{1, 3},
		},
	}
}

// The fixtures hold the sweep of pathJob. They must open, and be recognised as
// this sweep, for ever.
func TestStoredParts(t *testing.T) {
	for version := 1; version <= partVersion; version++ {
		job := pathJob(t, "v9.0.0")
		ok(t, os.CopyFS(job.Dir, os.DirFS(fmt.Sprint("testdata/synthetic-v", version))))
		r, err := job.Run(t.Context())
		ok(t, err)
		if r.Resumed != 2 || !reflect.DeepEqual(r.Rows[0].SeedIDs, []string{"a"}) || r.Rows[1].Seeds != 2 {
			t.Errorf("version %d: got %+v", version, r)
		}
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "from another version") {
			t.Errorf("version %d: got the warnings %q", version, r.Warnings)
		}

		files, err := r.Files()
		ok(t, err)
		var table bytes.Buffer
		ok(t, files[1].Write(&table))
		rows, err := parquet.Read[Row](bytes.NewReader(table.Bytes()), int64(table.Len()))
		ok(t, err)
		if len(rows) != 2 || !reflect.DeepEqual(rows[0], r.Rows[0]) {
			t.Errorf("version %d: the Parquet table holds %+v", version, rows)
		}
	}
}

func TestBadPartsAreNamed(t *testing.T) {
	const name = "parts/000000-000001.json"
	text, err := os.ReadFile("testdata/synthetic-v1/" + name)
	ok(t, err)
	for want, change := range map[string][2]string{
		"is damaged":     {`"seeds":2`, `"seeds":1`},
		"upgrade tapdip": {`"version":1`, fmt.Sprint(`"version":`, partVersion+1)},
	} {
		dir := t.TempDir()
		changed := bytes.Replace(text, []byte(change[0]), []byte(change[1]), 1)
		ok(t, os.CopyFS(dir, fstest.MapFS{name: {Data: changed}}))
		if _, err := Merge([]string{dir}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMixedVersionsGetAWarning(t *testing.T) {
	for second, want := range map[string]string{
		"v1.0.0": "",
		"v1.1.0": "different versions of the program (1 setting by v1.0.0, 1 setting by v1.1.0)",
	} {
		job := pathJob(t, "v1.0.0")
		job.Shard = Shard{Index: 1, Of: 2}
		_, err := job.Run(t.Context())
		ok(t, err)
		job.Shard, job.Program = whole, second
		resumed, err := job.Run(t.Context())
		ok(t, err)
		merged, err := Merge([]string{job.Dir})
		ok(t, err)
		for _, r := range []*Result{resumed, merged} {
			got := strings.Join(r.Warnings, "\n")
			if !strings.Contains(got, want) || (got == "") != (want == "") {
				t.Errorf("with %s: got %q, want %q", second, got, want)
			}
		}
	}
}

func TestDevelopmentBuildsAreToldApart(t *testing.T) {
	executable, err := os.ReadFile(os.Args[0])
	ok(t, err)
	digest := sha256.Sum256(executable)
	build := fmt.Sprintf(" build %x", digest[:4])
	for version, want := range map[string]string{"v1.2.0": "", "devel": build, "v1.2.0+dirty": build} {
		if got := Program(version); got != version+want {
			t.Errorf("got %q, want %q", got, version+want)
		}
	}
}
