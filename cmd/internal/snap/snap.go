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
	Follows    bool // a line "a b" says that a follows b, so b influences a
}

var graphs = []struct {
	name, page, file    string
	undirected, follows bool
}{
	{name: "facebook", page: "ego-Facebook", file: "facebook_combined", undirected: true},
	{name: "wiki-vote", page: "wiki-Vote", file: "wiki-Vote"},
	{name: "epinions", page: "soc-Epinions1", file: "soc-Epinions1"},
	{name: "slashdot", page: "soc-Slashdot0811", file: "soc-Slashdot0811"},
	{name: "twitter", page: "ego-Twitter", file: "twitter_combined", follows: true},
	{name: "gplus", page: "ego-Gplus", file: "gplus_combined", follows: true},
	{name: "pokec", page: "soc-Pokec", file: "soc-pokec-relationships"},
	{name: "livejournal", page: "soc-LiveJournal1", file: "soc-LiveJournal1"},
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
			return Graph{Name: g.name, URL: baseURL + g.file + ".txt.gz", Undirected: g.undirected, Follows: g.follows}, nil
		}
	}
	return Graph{}, fmt.Errorf("no SNAP graph is called %s here; choose one of %s, "+
		"or download the file and name it instead", input.Quote(name), strings.Join(Names(), ", "))
}
