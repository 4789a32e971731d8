// Package snap knows the eight graphs of the paper, from the Stanford Large
// Network Dataset Collection (Leskovec and Krevl), and keeps copies of them in
// the user's cache.
package snap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

const baseURL = "https://snap.stanford.edu/data/"

// Graph is one of SNAP's graphs.
type Graph struct {
	Name       string // as in snap:NAME
	URL        string
	Undirected bool // its file lists each edge once, for both directions
}

var graphs = []struct {
	name, page, file string
	undirected       bool
}{
	{"facebook", "ego-Facebook", "facebook_combined", true},
	{"wiki-vote", "wiki-Vote", "wiki-Vote", false},
	{"epinions", "soc-Epinions1", "soc-Epinions1", false},
	{"slashdot", "soc-Slashdot0811", "soc-Slashdot0811", false},
	{"twitter", "ego-Twitter", "twitter_combined", false},
	{"gplus", "ego-Gplus", "gplus_combined", false},
	{"pokec", "soc-Pokec", "soc-pokec-relationships", false},
	{"livejournal", "soc-LiveJournal1", "soc-LiveJournal1", false},
}

// Names lists the graphs, from the smallest to the largest.
func Names() []string {
	var names []string
	for _, g := range graphs {
		names = append(names, g.name)
	}
	return names
}

// Lookup finds a graph by its name in the paper or at SNAP, in any letter case.
func Lookup(name string) (Graph, error) {
	matches := func(s string) bool { return strings.EqualFold(s, name) }
	for _, g := range graphs {
		if slices.ContainsFunc([]string{g.name, g.page, g.file}, matches) {
			return Graph{Name: g.name, URL: baseURL + g.file + ".txt.gz", Undirected: g.undirected}, nil
		}
	}
	return Graph{}, fmt.Errorf("no SNAP graph is called %s here; choose one of %s, "+
		"or download the file and name it instead", input.Quote(name), strings.Join(Names(), ", "))
}
