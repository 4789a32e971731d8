package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
)

// importResult is what "crawl import --json" prints.
type importResult struct {
	Out        string `json:"out"`
	Topics     int    `json:"topics"`
	NewTopics  int    `json:"new_topics"`
	Added      int    `json:"added"`
	Duplicates int    `json:"duplicates"`
	archive.Report
}

func newImportCommand(app *cli.App) *cobra.Command {
	var out string
	var archives archiveflags.Flags
	cmd := &cobra.Command{
		Use:   "import FILE... --out DIR (--trends FILE | --topic NAME --trend-time TIME)",
		Short: "Add the retweets of other tools' archives to a dataset",
		Long: `Import adds retweets that were collected before to a dataset, all of them or,
after an error, none. Importing a file twice changes nothing.

It reads tables (CSV, TSV, Parquet) with the columns topic, retweet_id,
original_id, retweet_time and original_time, of which either the IDs or the
times may be missing, and the files of twarc, twarc-csv, academictwitteR, rtweet,
Zeeschuimer and X's API. They may be compressed. A folder stands for the files
in it, and - for standard input.`,
		Example: `  crawl import retweets.csv.gz --trends trends.csv --out trends/
  crawl import tweets.jsonl --topic '#Brexit' --trend-time 2021-09-22T16:00:00Z --out trends/
  crawl import local.csv --trends trends.csv --timezone Europe/Madrid --date-order dmy --out trends/`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			switch {
			case len(paths) == 0:
				return cli.Usagef("name at least one file to import")
			case out == "":
				return cli.Usagef("--out is required: the folder of the dataset")
			}
			result, err := importArchives(cmd.Context(), app, &archives, paths, out)
			if err != nil {
				return err
			}
			app.Warn(result.Warnings...)
			return cli.Print(app, result, result.summarize)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "`folder` of the dataset, which is created if need be")
	archives.Add(cmd.Flags())
	return cmd
}

// importArchives reads every file before it touches the dataset, so that a bad
// one leaves nothing behind.
func importArchives(
	ctx context.Context, app *cli.App, archives *archiveflags.Flags, paths []string, out string,
) (importResult, error) {
	var batch data.Batch
	defer batch.Close()
	report, err := archives.Read(ctx, app, &batch, paths)
	if err != nil {
		return importResult{}, err
	}
	writer, err := data.OpenWriter(out)
	if err != nil {
		return importResult{}, err
	}
	if mixes(writer.Dataset().Topics(), batch.Topics()) {
		err := fmt.Errorf("%s would hold both real and synthetic data, which must not be mixed; choose another folder", out)
		return importResult{}, errors.Join(err, writer.Close())
	}
	stored, err := writer.Import(ctx, &batch)
	if err := errors.Join(err, writer.Close()); err != nil {
		return importResult{}, err
	}
	for _, topic := range stored.Retimed {
		warning := fmt.Sprintf("%s had another trend time for %q, which is now replaced", out, topic)
		report.Warnings = append(report.Warnings, warning)
	}
	return importResult{
		Out:        out,
		Topics:     len(batch.Topics()),
		NewTopics:  stored.NewTopics,
		Added:      stored.Added,
		Duplicates: stored.Duplicates,
		Report:     report,
	}, nil
}

// mixes reports whether the new topics bring a kind of data, real or synthetic,
// to a dataset that has only the other.
func mixes(stored, added []data.Topic) bool {
	return len(stored) > 0 && slices.ContainsFunc(added, func(a data.Topic) bool {
		return !slices.ContainsFunc(stored, func(s data.Topic) bool { return s.Synthetic == a.Synthetic })
	})
}

func (r importResult) summarize(w io.Writer) {
	fmt.Fprint(w, r.Summary())
	fmt.Fprintf(w, "Added to %s: retweets %d (repeats left out: %d), topics %d (new: %d).\n",
		r.Out, r.Added, r.Duplicates, r.Topics, r.NewTopics)
}
