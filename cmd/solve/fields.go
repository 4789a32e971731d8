package main

import "github.com/tapdip/tapdip/cmd/internal/cli"

// planFields puts the messages of the packages plan and fit in terms of flags.
var planFields = cli.FlagNames{
	"Options.Delay":         "--delay",
	"Options.Prob":          "--prob",
	"Options.R":             "--r",
	"Options.Quantile":      "--r-quantile",
	"a cautious Stage.Rate": "a cautious --r",
	"fit.EstimatorClock":    "analyze --estimator clock",

	"read it with GraphOptions.ProbColumn": "save it with --prob column",
	"make one by running an analysis":      "make one with `analyze INPUT --out DIR`",
}
