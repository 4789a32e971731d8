package main

import "github.com/tapdip/tapdip/cmd/internal/cli"

// dipFields puts the solver's messages in terms of flags.
var dipFields = cli.FlagNames{
	"Problem.Chance":       "--chance",
	"Problem.Deadline":     "--deadline",
	"Problem.Goal":         "--goal",
	"Problem.Groups":       "--groups",
	"Problem.KeepInFlight": "--in-flight keep",
	"Problem.Prob":         "--prob",
	"Problem.Stages":       "--stages",
	"ColumnProbability":    "--prob column",

	"Options.Delta":     "--delta",
	"Options.Epsilon":   "--epsilon",
	"Options.MaxMemory": "--max-memory",
	"Options.Method":    "--method",
	"Options.Runs":      "--runs",
	"Options.Threads":   "--threads",

	"Maximize's k":    "-k",
	"Maximize counts": "maximize counts",
	"Maximize plans":  "maximize plans",
}
