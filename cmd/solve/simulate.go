package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/words"
)

func newSimulateCommand(app *cli.App) *cobra.Command {
	o := newOptions(app, simulating)
	var path string
	cmd := &cobra.Command{
		Use:     "simulate --seeds FILE --graph G",
		Short:   "Score any list of seeds in the true process",
		Example: "  solve simulate --seeds plan/seeds.txt --graph demo --goal 25% --trend 100 --deadline 3 --r 2",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if path == "" && o.active == "" {
				return cli.Usagef("give the seeds with --seeds FILE, one id a line")
			}
			j, err := o.prepare(cmd.Context(), &parser{table: o.table})
			if err != nil {
				return err
			}
			var seeds []string
			if path != "" && (o.active == "" || !isEmptyFile(path)) {
				if seeds, err = j.lists.Seeds(path, j.graph); err != nil {
					return err
				}
			}
			score, err := j.simulate(cmd.Context(), seeds)
			if err != nil {
				return asUsage(err)
			}
			score.Warnings = append(score.Warnings, unpricedWarnings(score.Seeds, j.costs())...)
			return finish(o, cmd, j, score, score.Fit, planreport.Result{Score: &score.Score}, path)
		},
	}
	cmd.Flags().StringVar(&path, "seeds", "", "`FILE` of seeds, one id a line; with --active there may be none")
	o.addFlags(cmd, "seeds")
	return cmd
}

// unpricedWarnings speaks of the seeds that a list of costs leaves out.
func unpricedWarnings(seeds []string, costs map[string]float64) []string {
	unpriced := slices.DeleteFunc(slices.Clone(seeds), func(id string) bool {
		_, isListed := costs[id]
		return isListed || costs == nil
	})
	if len(unpriced) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the cost leaves out %s that --candidates does not list, such as %s",
		words.Counted(len(unpriced), "seed"), input.Quote(unpriced[0]))}
}

// isEmptyFile is true of the seeds of a plan that needs none.
func isEmptyFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}
