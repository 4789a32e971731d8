package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/crawl/internal/sharing"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/words"
)

// graphResult is what "crawl graph --json" prints.
type graphResult struct {
	Out       string `json:"out"`
	Synthetic bool   `json:"synthetic"`
	sharing.Counts
	Warnings []string `json:"warnings"`
}

const onlyParticipants = "this graph holds only those who took part, and none who saw a post and did nothing, " +
	"so it cannot measure probabilities: a plan on it assumes them"

func newGraphCommand(app *cli.App) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "graph DIR --out FILE",
		Short: "Write who passed posts to whom, as a graph for solve",
		Long: `Graph writes source,target,weight: the target retweeted the source that many
times. The source is the user through whose retweet the post was seen, where that
is known, and else the post's author.

Use it if you have no follower graph. It holds only those who took part, so it
cannot measure probabilities. Its ids are account ids, which are personal data.`,
		Example: `  crawl graph trends/ --out passed.csv
  solve --graph passed.csv --goal 25% --trend 100 --deadline 3 --r 2`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) != 1:
				return cli.Usagef("name one folder: that of the dataset")
			case out == "":
				return cli.Usagef("--out is required: the file to write the graph to")
			case endangersDataset(out, args[0]):
				return cli.Usagef("--out %s could be taken for part of the dataset; put it outside %s", out, args[0])
			}
			return writeGraph(cmd.Context(), app, args[0], out)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "CSV `file` to write")
	return cmd
}

// endangersDataset reports whether path is in the dataset's folder of retweets,
// or in its own folder under a name that the dataset might use.
func endangersDataset(path, dir string) bool {
	isIn := func(folder string) bool {
		a, errA := os.Stat(filepath.Dir(path))
		b, errB := os.Stat(folder)
		return errA == nil && errB == nil && os.SameFile(a, b)
	}
	return isIn(filepath.Join(dir, "retweets")) || isIn(dir) && filepath.Ext(path) != ".csv"
}

func writeGraph(ctx context.Context, app *cli.App, dir, out string) error {
	dataset, err := data.Open(dir)
	if err != nil {
		return err
	}
	app.Warn(dataset.Warnings()...)
	graph, err := sharing.Count(ctx, dataset)
	if err != nil {
		return err
	}
	if graph.Arcs == 0 {
		return whyNoArcs(dir, graph.Counts)
	}
	if err := atomicfile.Write(out, graph.Write); err != nil {
		return err
	}
	result := graphResult{Out: out, Counts: graph.Counts}
	result.Synthetic = slices.ContainsFunc(dataset.Topics(), func(t data.Topic) bool { return t.Synthetic })
	warnings := []string{onlyParticipants}
	if result.Synthetic {
		warnings = append(warnings, "the data is synthetic, and so is the graph")
	}
	app.Warn(warnings...)
	result.Warnings = app.AllWithFlags(append(dataset.Warnings(), warnings...))
	return cli.Print(app, result, func(w io.Writer) { printGraph(w, result) })
}

func whyNoArcs(dir string, c sharing.Counts) error {
	switch {
	case c.Retweets == 0:
		return fmt.Errorf("%s holds no retweets yet", dir)
	case c.Skipped.NoUser == c.Retweets:
		return fmt.Errorf("%s holds no users: its retweets came with none, or were stored with --no-users or by "+
			"release 1; import an archive that has user_id, or import the same one again to add its users", dir)
	}
	return fmt.Errorf("no retweet in %s gives an arc (%s); an arc needs user_id, and author_id or parent_id",
		dir, describeSkipped(c.Skipped))
}

func printGraph(w io.Writer, r graphResult) {
	fmt.Fprintf(w, "%s holds %s between %s.\n", r.Out, words.Counted(r.Arcs, "arc"), words.Counted(r.Nodes, "user"))
	fmt.Fprintf(w, "Of %s, %s came through another user's retweet, and %s are credited to the author.\n",
		words.Counted(r.Retweets, "retweet"), words.Count(r.ViaParent), words.Count(r.ViaAuthor))
	if r.UnknownParents > 0 {
		fmt.Fprintf(w, "That includes %s whose parent's user is not known.\n", words.Count(r.UnknownParents))
	}
	if r.Skipped != (sharing.Skipped{}) {
		fmt.Fprintf(w, "Skipped: %s.\n", describeSkipped(r.Skipped))
	}
}

func describeSkipped(s sharing.Skipped) string {
	var parts []string
	add := func(count int, reason string) {
		if count > 0 {
			parts = append(parts, words.Count(count)+" "+reason)
		}
	}
	add(s.NoUser, "with no retweeter")
	add(s.NoSource, "with no author and no known parent")
	add(s.Self, "from a user to itself")
	add(s.Repeated, "already counted under another topic")
	add(s.BadID, "with an id that a graph file cannot hold")
	return strings.Join(parts, ", ")
}
