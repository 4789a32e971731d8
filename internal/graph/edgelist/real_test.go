package edgelist

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

func readFile(tb testing.TB, path string) (*Result, error) {
	tb.Helper()
	f, err := input.Open(path, input.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return readAll(tb.Context(), f, Options{})
}

func TestRealGraphs(t *testing.T) {
	for _, want := range []struct {
		file      string
		nodes     int
		lines     int64
		symmetric bool
		notes     []string
	}{
		{"facebook_combined.txt.gz", 4039, 88234, false, nil},
		{"wiki-Vote.txt", 7115, 103689, false, nil},
		{"soc-Slashdot0902.txt.gz", 82168, 948464, false, nil},
		{"soc-Epinions1.txt.gz", 75879, 508837, false, nil},
		{"email-Eu-core.txt.gz", 1005, 25571, false, nil},
		{"NetHEPT.txt", 15233, 58891, false, []string{"counts of nodes", "column 3"}},
		{"musae_facebook_edges.csv", 22470, 171002, false, []string{"header"}},
		{"soc-sign-bitcoinalpha.csv", 3783, 24186, false, []string{"column 3"}},
		{"chesapeake.mtx", 39, 170, true, []string{"Matrix Market"}},
		{"foodweb-baydry.konect", 128, 2137, false, []string{"column 3"}},
	} {
		if testing.Short() && want.lines > 60_000 {
			continue
		}
		got, err := readFile(t, testenv.Data(t, "graphs", want.file))
		if err != nil {
			t.Error(err)
			continue
		}
		if got.Edges.Names.Len() != want.nodes || got.Lines != want.lines || (got.Stated == graph.Both) != want.symmetric ||
			len(got.Warnings)+len(got.Doubts) > 0 || !mention(got.Notes, want.notes) {
			t.Errorf("%s: %d nodes, %d lines, direction %v, %q, %q; want %v",
				want.file, got.Edges.Names.Len(), got.Lines, got.Stated, got.Notes, got.Warnings, want)
		}
	}
}

func TestRealCutOffDownload(t *testing.T) {
	if _, err := readFile(t, testenv.Data(t, "graphs", "cut-off-download.txt.gz")); !errors.Is(err, input.ErrCutOff) {
		t.Errorf("cut-off download: %v", err)
	}
}

// mention reports whether there is one message for each part, which holds it.
func mention(messages, parts []string) bool {
	for i, message := range messages {
		if i >= len(parts) || !strings.Contains(message, parts[i]) {
			return false
		}
	}
	return len(messages) == len(parts)
}

func BenchmarkRead(b *testing.B) {
	for _, file := range []string{"facebook_combined.txt.gz", "soc-Slashdot0902.txt.gz", "wiki-Vote.txt", "NetHEPT.txt"} {
		path := testenv.Data(b, "graphs", file)
		b.Run(filepath.Base(file), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readFile(b, path); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
