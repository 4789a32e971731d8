// Solve picks the fewest seeds that make a topic reach a goal by a deadline, on
// a graph where the topic spreads faster once it trends.
package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/plan"
)

func main() { cli.Main(newSolveCommand) }

func newSolveCommand(app *cli.App) *cobra.Command {
	app.NameFlags(planFields)
	app.NameFlags(dipFields)
	o := newOptions(app, solving)
	cmd := &cobra.Command{
		Use:   "solve --graph G --goal N|P% --trend N|P% --deadline T (--r X | --fit FILE)",
		Short: "Pick the fewest seeds that reach a goal by a deadline",
		Long: `Solve picks the fewest seeds that reach a goal by a deadline, when the topic spreads r times as
fast once enough nodes are active. It proves its answer by simulation, says how few seeds any
answer needs, and shows what ignoring the trend would cost.`,
		Example: `  solve --graph demo --goal 25% --trend 100 --deadline 3 --r 2
  solve --graph snap:facebook --fit study/fit.json --goal 25% --trend 100 --deadline 6h --out plan/
  solve --graph edges.csv --undirected --r 3 --trend 2% --goal 500 --chance 0.9 --candidates fees.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return o.choose(cmd, func(j *job) (*plan.Plan, error) { return j.solve(cmd.Context()) })
		},
	}
	o.addFlags(cmd)
	cmd.AddCommand(newSimulateCommand(app), newMaximizeCommand(app), newSweepCommand(app), newGraphCommand(app))
	return cmd
}

func newMaximizeCommand(app *cli.App) *cobra.Command {
	o := newOptions(app, maximizing)
	var k int
	cmd := &cobra.Command{
		Use:   "maximize (-k N | --budget COST --candidates FILE) --graph G",
		Short: "Pick the N seeds, or those within a budget, that reach the most",
		Example: `  solve maximize -k 10 --graph demo --deadline 3 --r 2 --trend 100
  solve maximize --budget 500 --candidates fees.csv --values customers.csv --graph edges.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch { // a flag overrides its rival in a variable or a config file
			case o.budget == "" || app.Origin("count") > app.Origin("budget"):
				o.budget = ""
				if k < 1 {
					return cli.Usagef("give the number of seeds as -k N, with N at least 1, or a --budget")
				}
			case app.Origin("count") < app.Origin("budget"):
				k = 0
			default:
				return cli.Usagef("-k and --budget both limit the seeds; give one")
			}
			return o.choose(cmd, func(j *job) (*plan.Plan, error) { return j.maximize(cmd.Context(), k) })
		},
	}
	cmd.Flags().IntVarP(&k, "count", "k", 0, "number of seeds, `N`")
	cmd.Flags().StringVar(&o.budget, "budget", "",
		"in place of -k, the `COST` that seeds from --candidates may have together")
	o.addFlags(cmd, "count", "budget")
	return cmd
}

// asUsage gives the library's refusal of a setting the status of wrong usage.
func asUsage(err error) error {
	if errors.Is(err, dip.ErrInvalid) {
		return cli.Usagef("%w", err)
	}
	return err
}
