package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/input"
)

// importResult is what "crawl import --json" prints.
type importResult struct {
	Out        string `json:"out"`
	Topics     int    `json:"topics"`
	NewTopics  int    `json:"new_topics"`
	Added      int    `json:"added"`
	Duplicates int    `json:"duplicates"`
	// Conflicts counts the Duplicates that differ from the row with their ID.
	Conflicts int `json:"conflicts"`
	// Filled counts the stored rows that gained a user, an author or a parent.
	Filled int `json:"filled"`
	// These count the rows that were read, repeats included.
	WithUser   int `json:"with_user"`
	WithAuthor int `json:"with_author"`
	WithParent int `json:"with_parent"`
	// NoTrendTime counts the Topics that have no trend time even now.
	NoTrendTime int `json:"no_trend_time"`
	archive.Report
}

// importFlags holds the flags of "crawl import".
type importFlags struct {
	out      string
	noUsers  bool
	archives archiveflags.Flags
}

func newImportCommand(app *cli.App) *cobra.Command {
	var flags importFlags
	cmd := &cobra.Command{
		Use:   "import FILE... --out DIR [--trends FILE | --topic NAME [--trend-time TIME]]",
		Short: "Add the retweets of other tools' archives to a dataset",
		Long: `Import adds retweets that were collected before to a dataset, all of them or,
after an error, none. Importing a file again adds no rows, but gives the stored
ones the users that they lack.

It reads tables (CSV, TSV, Parquet, Excel, JSON) with the columns topic,
retweet_id, original_id, retweet_time and original_time, of which either the IDs
or the times may be missing, and optionally user_id, author_id and parent_id.
It knows the files of X's API and exports, Bluesky's Jetstream, twarc, rtweet,
academictwitteR, Hydrator, NodeXL, snscrape, twscrape and Zeeschuimer; --column
maps any other table. Files may be compressed. A folder or a zip archive stands
for the files in it, and - for standard input.

Trend times are optional. With no files, import gives the dataset's topics their
trend times or gaps.`,
		Example: `  crawl import retweets.csv.gz --trends trends.csv --out trends/
  crawl import tweets.jsonl --topic '#Brexit' --out trends/
  crawl import --topic '#Brexit' --trend-time 2021-09-22T16:00:00Z --out trends/
  crawl import shares.xlsx --column retweet_time=Shared --column original_time=Posted --out trends/
  crawl import local.csv --trends trends.csv --timezone Europe/Madrid --date-order dmy --out trends/`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			result, err := flags.run(cmd.Context(), app, paths)
			if err != nil {
				return err
			}
			result.Warnings = app.AllWithFlags(result.Warnings)
			app.Warn(result.Warnings...)
			return cli.Print(app, result, result.summarize)
		},
	}
	cmd.Flags().StringVar(&flags.out, "out", "", "`folder` of the dataset, which is created if need be")
	cmd.Flags().BoolVar(&flags.noUsers, "no-users", false, "store no account IDs, which are personal data")
	flags.archives.Add(cmd.Flags())
	return cmd
}

// run reads every file before it touches the dataset, so that a bad one leaves nothing behind.
func (f *importFlags) run(ctx context.Context, app *cli.App, paths []string) (importResult, error) {
	if f.out == "" {
		return importResult{}, cli.Usagef("--out is required: the folder of the dataset")
	}
	opts, warnings, err := f.archives.Options(app)
	if err != nil {
		return importResult{}, err
	}
	opts.NoUsers = f.noUsers

	var batch data.Batch
	defer batch.Close()
	result := importResult{Out: f.out}
	if len(paths) == 0 {
		result.Report, err = amend(&batch, f.out, opts)
	} else {
		result.Report, err = archive.Read(ctx, &batch, paths, opts)
		app.EndProgress()
	}
	if err != nil {
		return importResult{}, err
	}
	result.Warnings = append(result.Warnings, warnings...)

	writer, err := data.OpenWriter(f.out)
	if err != nil {
		return importResult{}, err
	}
	err = result.store(ctx, writer, &batch)
	return result, errors.Join(err, writer.Close())
}

// amend fills batch with the trend times and gaps for a dataset's stored topics.
func amend(batch *data.Batch, dir string, opts archive.Options) (archive.Report, error) {
	const needFiles = "name at least one file to import"
	if opts.Trends == "" && opts.TrendTime.IsZero() && len(opts.Gaps) == 0 {
		return archive.Report{}, cli.Usagef("%s, or pass --trends, --trend-time or --gap for stored topics", needFiles)
	}
	dataset, err := data.Open(dir)
	if errors.Is(err, data.ErrNotDataset) || errors.Is(err, fs.ErrNotExist) {
		return archive.Report{}, cli.Usagef("%s, as %s holds no dataset yet", needFiles, dir)
	}
	if err != nil {
		return archive.Report{}, err
	}
	return archive.Amend(batch, dataset.Topics(), opts)
}

// store imports the batch, and records what that changed.
func (r *importResult) store(ctx context.Context, writer *data.Writer, batch *data.Batch) error {
	before, topics := writer.Dataset().Topics(), batch.Topics()
	if mixes(before, topics) {
		return fmt.Errorf("%s would hold both real and synthetic data, which must not be mixed; choose another folder", r.Out)
	}
	stored, err := writer.Import(ctx, batch)
	if err != nil {
		return err
	}
	r.Topics, r.NewTopics = len(topics), stored.NewTopics
	r.Added, r.Duplicates = stored.Added, stored.Duplicates
	r.Conflicts, r.Filled = stored.Conflicts, stored.Filled
	after := writer.Dataset()
	for _, t := range topics {
		r.WithUser += t.WithUser
		r.WithAuthor += t.WithAuthor
		r.WithParent += t.WithParent
		if now, _ := after.Topic(t.Name); !now.HasTrendTime() {
			r.NoTrendTime++
		}
	}
	r.Warnings = append(r.Warnings, after.Warnings()...)
	r.warnOfChanges(stored)
	r.warnOfRespellings(before, topics)
	return nil
}

func (r *importResult) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// shownTopics is how many topics a warning lists.
const shownTopics = 5

func (r *importResult) warnOfChanges(stored data.ImportResult) {
	if len(stored.Retimed) > 0 {
		r.warnf("%s had another trend time for %s, which is now replaced", r.Out, input.QuoteAll(stored.Retimed, shownTopics))
	}
	if stored.Conflicts > 0 {
		r.warnf("rows left out as repeats differ from the row with their retweet ID in time, original or user (rows: %d); "+
			"if the IDs are row numbers, import into a new folder with --column retweet_id=", stored.Conflicts)
	}
	if stored.Lookalikes > 0 {
		r.warnf("rows without a retweet ID were added that differ from earlier ones only in their user (rows: %d); "+
			"if the files name the same accounts in two ways, these retweets are now stored twice", stored.Lookalikes)
	}
}

// warnOfRespellings points out new topics that differ from stored ones only in letter case.
func (r *importResult) warnOfRespellings(stored, added []data.Topic) {
	exact, lower := map[string]bool{}, map[string]bool{}
	for _, t := range stored {
		exact[t.Name], lower[strings.ToLower(t.Name)] = true, true
	}
	var respelled []string
	for _, t := range added {
		if !exact[t.Name] && lower[strings.ToLower(t.Name)] {
			respelled = append(respelled, t.Name)
		}
	}
	if len(respelled) > 0 {
		r.warnf("%s now has two topics that differ only in letter case, for %s; "+
			"to add to a stored topic, spell it the same in --topic or --trends", r.Out, input.QuoteAll(respelled, shownTopics))
	}
}

// mixes reports whether the new topics bring a kind of data, real or synthetic,
// to a dataset that has only the other.
func mixes(stored, added []data.Topic) bool {
	storedKinds := map[bool]bool{}
	for _, t := range stored {
		storedKinds[t.Synthetic] = true
	}
	return len(stored) > 0 && slices.ContainsFunc(added, func(t data.Topic) bool { return !storedKinds[t.Synthetic] })
}

func (r importResult) summarize(w io.Writer) {
	if len(r.Files) == 0 {
		fmt.Fprintf(w, "Set trend times or gaps in %s: topics %d.\n", r.Out, r.Topics)
	} else {
		r.summarizeRows(w)
	}
	if r.NoTrendTime > 0 {
		fmt.Fprintf(w, "Topics with no trend time: %d. \"analyze --scan\" shows their course, "+
			"and an import with no files sets one.\n", r.NoTrendTime)
	}
}

func (r importResult) summarizeRows(w io.Writer) {
	fmt.Fprint(w, r.Summary())
	fmt.Fprintf(w, "Added to %s: retweets %d (repeats left out: %d), topics %d (new: %d).\n",
		r.Out, r.Added, r.Duplicates, r.Topics, r.NewTopics)
	if r.WithUser+r.WithAuthor+r.WithParent > 0 {
		byHandle := ""
		if slices.ContainsFunc(r.Files, func(f archive.File) bool { return f.Handles }) {
			byHandle = " (accounts named by handle)"
		}
		fmt.Fprintf(w, "Read with a user: %d, an author: %d, a parent: %d%s.\n",
			r.WithUser, r.WithAuthor, r.WithParent, byHandle)
	}
	if r.Filled > 0 {
		fmt.Fprintf(w, "Stored retweets that gained a user, an author or a parent: %d.\n", r.Filled)
	}
	if r.NoTrendTime > 0 {
		fmt.Fprintf(w, "The retweets run from %s to %s.\n", r.First.Format(time.RFC3339), r.Last.Format(time.RFC3339))
	}
}
