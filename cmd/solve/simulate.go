package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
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
			return finish(o, cmd, j, score, score.Fit, planreport.Result{Score: &score.Score}, path)
		},
	}
	cmd.Flags().StringVar(&path, "seeds", "", "`FILE` of seeds, one id a line; with --active there may be none")
	o.addFlags(cmd, "seeds")
	return cmd
}

// isEmptyFile is true of the seeds of a plan that needs none.
func isEmptyFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}
