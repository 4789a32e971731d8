// Timingstudy counts how often the verdict is firm where it should not be, and
// where it should, and prints the tables of docs/benchmarks.md.
//
//	go run ./tools/timingstudy -retweets FILE [-only REGEXP]   real topics at arbitrary trend times
//	go run ./tools/timingstudy -graph FILE [-studies 20]       synthetic cascades on an undirected graph
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
)

func main() {
	retweets := flag.String("retweets", "", "`file` of real retweets, with a topic column")
	trends := flag.String("trends", "", "`file` that lists its topics; the trend times in it are not used")
	only := regexp.MustCompile("^#")
	flag.TextVar(only, "only", only, "use only the real topics whose name matches this `regexp`")
	graph := flag.String("graph", "", "`file` of an undirected graph for the cascades")
	studies := flag.Int("studies", 20, "analyses for each row of cascades")
	flag.Parse()

	ctx := context.Background()
	var err error
	switch {
	case *retweets != "":
		err = studyRealTopics(ctx, os.Stdout, *retweets, *trends, only)
	case *graph != "":
		err = studyCascades(ctx, os.Stdout, *graph, *studies)
	default:
		err = errors.New("give -retweets or -graph")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "timingstudy:", err)
		os.Exit(1)
	}
}
