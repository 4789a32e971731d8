// Crawl records trending topics and the delays of their retweets in a Parquet
// dataset, from a live service or from another tool's archive.
package main

import (
	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
)

func main() { cli.Main(newRootCommand) }

func newRootCommand(app *cli.App) *cobra.Command {
	app.NameFlags(flagNames)
	root := &cobra.Command{
		Use:   "crawl",
		Short: "Record trending topics and the delays of their retweets",
		Example: `  crawl run --source demo --out demo/
  crawl check --source bluesky
  crawl run --source x --budget 50 --out trends/
  crawl import tweets.jsonl.gz --trends trends.csv --out trends/
  crawl status trends/
  crawl graph trends/ --out passed.csv`,
	}
	source := newSourceFlags(app)
	root.AddCommand(newRunCommand(app, source), newCheckCommand(app, source),
		newImportCommand(app), newStatusCommand(app), newGraphCommand(app))
	return root
}
