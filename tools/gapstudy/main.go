// Gapstudy measures how well the analysis finds the stretches that an archive is
// missing, and what they do to r.
//
//	go run ./tools/gapstudy [-trends FILE] [-cuts N] INPUT...
//
// The inputs are datasets or archives that are taken to be whole. Every topic is
// treated as an archive, and any gap found in it is listed as a false one. Then
// each topic that has a clock fit is analysed again with 6 to 24 hours cut out.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"text/tabwriter"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
)

func main() {
	trends := flag.String("trends", "", "`table` of the archives' trend times")
	cuts := flag.Int("cuts", 100, "cuts to try in each topic; 0 only looks for false gaps")
	flag.Parse()
	if err := run(context.Background(), flag.Args(), *trends, *cuts); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, paths []string, trends string, cuts int) error {
	input, err := analysis.Open(ctx, paths, archive.Options{Trends: trends})
	if err != nil {
		return err
	}
	defer input.Close()
	topics, err := readTopics(ctx, input.Sources)
	if err != nil {
		return err
	}
	if err := listFalseGaps(ctx, topics); err != nil || cuts == 0 {
		return err
	}

	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\ntopic\tuncut r\tcuts\tnamed\twith a fit\tr inside: found\tstated\tignored\tnamed and inside")
	rng := rand.New(rand.NewPCG(1, 1))
	for _, t := range topics {
		uncut, err := t.analyse(ctx, data.Interval{}, found)
		if err != nil {
			return err
		} else if uncut.clock == nil {
			continue
		}
		n, err := t.tryCuts(ctx, uncut.clock, cuts, rng)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%.2f (%.2f to %.2f)\t%d\t%d\t%d\t%d\t%d\t%d\t%d\n",
			t.Name, uncut.clock.R, uncut.clock.Low, uncut.clock.High, cuts,
			n.named, n.fitted, n.inside[found], n.inside[stated], n.inside[ignored], n.namedAndInside)
	}
	return table.Flush()
}

// readTopics returns the topics that have retweets, each as an archive of it would be.
func readTopics(ctx context.Context, sources []data.Source) ([]topic, error) {
	var topics []topic
	for _, source := range sources {
		rowSource, ok := source.(data.RowSource)
		if !ok {
			return nil, errors.New("an input does not give its rows")
		}
		for i, t := range source.Topics() {
			rows, err := rowSource.Retweets(ctx, i)
			if err != nil {
				return nil, err
			}
			t.Source, t.Watched = data.SourceImport, nil
			if len(rows) > 0 {
				topics = append(topics, topic{Topic: t, rows: rows})
			}
		}
	}
	return topics, nil
}
