// Closedloop tests the whole chain. It simulates cascades in a known world, fits
// them, plans from the fit, and scores the plan in that world with a plain simulator.
//
//	go run ./tools/closedloop -graphs FOLDER
//
// The folder holds SNAP's files. The result is a table in Markdown.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

// A site is a graph, with the topics in a trial, their size, and that of the campaign.
type site struct {
	name, file          string
	topics, posts, goal int
}

var sites = []site{
	{name: "Facebook", file: "facebook_combined.txt.gz", topics: 60, posts: 200, goal: 1200},
	{name: "wiki-Vote", file: "wiki-Vote.txt", topics: 60, posts: 100, goal: 2200},
	{name: "Slashdot", file: "soc-Slashdot0902.txt.gz", topics: 24, posts: 80, goal: 12000},
}

// otherRule lies between weighted cascade and its mirror image.
var otherRule = cascades.Rule{C: 0.95, InExponent: 0.7, OutExponent: 0.3}

var scenarios = []scenario{
	{name: "base", r: 1},
	{name: "base", r: 2},
	{name: "base", r: 4},
	{name: "log-normal", r: 2, logNormal: true},
	{name: "other rule", r: 1, rule: &otherRule},
	{name: "other rule, log-normal", r: 4, rule: &otherRule, logNormal: true},
	{name: "outside", r: 1, outside: true},
	{name: "outside", r: 2, outside: true},
	{name: "uniform authors", r: 2, uniformAuthors: true},
	{name: "arcs hidden", r: 2, hidden: 0.2},
}

func main() {
	graphs := flag.String("graphs", "", "the `folder` of SNAP's files")
	trials := flag.Int("trials", 3, "trials in each row")
	only := flag.String("only", "", "run only the rows whose first three cells match this `regexp`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil || *graphs == "" || *trials < 1 {
		flag.Usage()
		os.Exit(2)
	}

	ctx := context.Background()
	var all []row
	fmt.Println(heading)
	for _, site := range sites {
		g, err := dip.ReadGraph(ctx, filepath.Join(*graphs, site.file), dip.GraphOptions{Undirected: true})
		if err != nil {
			log.Fatal(err)
		}
		for _, s := range scenarios {
			label := fmt.Sprintf("%s | %s | %g", site.name, s.name, s.r)
			if !wanted.MatchString(label) {
				continue
			}
			r, err := runRow(ctx, g, site, s, *trials)
			if err != nil {
				log.Fatalf("%s: %v", label, err)
			}
			fmt.Printf("| %s | %s |\n", label, r)
			all = append(all, r)
		}
	}
	fmt.Print("\n", summary(all))
}
