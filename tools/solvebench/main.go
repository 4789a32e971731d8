// Solvebench times whole solve commands, and prints its tables in Markdown.
//
//	solvebench [flags] table|scale|billion|hard|variants|questions|shown|bounds|huge|best|sweep|imm|claims
//
// docs/benchmarks.md says what each measures.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

// bench holds the flags.
type bench struct {
	solve, graphs, work string
	other, rows, only   string
	otherSeeds          string
	runs                int
}

func main() {
	log.SetFlags(0)
	var b bench
	flag.StringVar(&b.solve, "solve", "bin/solve", "the `program` to time")
	flag.StringVar(&b.graphs, "graphs", "", "`folder` of SNAP's files (default: download them)")
	flag.StringVar(&b.work, "work", os.TempDir(), "`folder` for generated graphs, which are kept")
	flag.StringVar(&b.other, "other", "",
		"a shell `command` to time beside solve; in table it gets $ROW, $GRAPH, $R, $TREND and $GOAL, "+
			"and in huge and best $GRAPH, $PROB and $K")
	flag.StringVar(&b.otherSeeds, "other-seeds", "cat",
		"huge, best: a shell `command`, not timed, that turns the output of -other into a list of seeds")
	flag.StringVar(&b.rows, "rows", "1,2,3,4,5,6,7,8,9", "table, huge: the `rows` to run")
	flag.StringVar(&b.only, "only", "", "imm, claims: the one `graph` to run")
	flag.IntVar(&b.runs, "runs", 3, "`number` of runs of each command")
	flag.Parse()
	run := map[string]func(){
		"table": b.table, "scale": b.scale, "hard": b.hard, "sweep": b.sweep, "imm": b.imm, "claims": b.claims,
		"billion": b.billion, "huge": b.huge, "best": b.best, "variants": b.variants, "bounds": b.bounds,
		"questions": b.questions, "shown": b.shown,
	}[flag.Arg(0)]
	if run == nil || flag.NArg() != 1 || b.runs < 1 {
		log.Fatal("usage: solvebench [flags] " +
			"table|scale|billion|hard|variants|questions|shown|bounds|huge|best|sweep|imm|claims")
	}
	run()
}

// network is one of the four real graphs, with the paper's ranges for it.
type network struct {
	name, file string
	ranges
}

var (
	facebook = network{name: "Facebook", file: "facebook_combined.txt.gz", ranges: smallGraph}
	wikiVote = network{name: "wiki-Vote", file: "wiki-Vote.txt.gz", ranges: smallGraph}
	epinions = network{name: "Epinions", file: "soc-Epinions1.txt.gz", ranges: largeGraph}
	slashdot = network{name: "Slashdot", file: "soc-Slashdot0902.txt.gz", ranges: largeGraph}
)

// ranges are the lowest and highest trend and goal of the paper's experiments.
type ranges struct{ trends, goals [2]int }

var (
	smallGraph = ranges{trends: [2]int{100, 500}, goals: [2]int{1000, 2000}}
	largeGraph = ranges{trends: [2]int{500, 2500}, goals: [2]int{10_000, 20_000}}
)

// The two readings of the paper's Weibull law: its authors' code's, and its text's.
const (
	slowDelay  = "weibull:shape=1,scale=4"
	quickDelay = "weibull:shape=4,scale=1"
)

func (b *bench) networks() []network {
	return slices.DeleteFunc([]network{facebook, wikiVote, epinions, slashdot}, func(n network) bool {
		return b.only != "" && !strings.EqualFold(b.only, n.name)
	})
}

// graph returns the value of --graph for n.
func (b *bench) graph(n network) string {
	if b.graphs == "" {
		return "snap:" + n.name
	}
	path := b.graphs + "/" + n.file
	if _, err := os.Stat(path); err != nil {
		return strings.TrimSuffix(path, ".gz")
	}
	return path
}

func heading(columns ...string) {
	fmt.Printf("| %s |\n|---|%s\n", strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)-1))
}
