package main

import "github.com/tapdip/tapdip/cmd/internal/cli"

// dipFields puts the solver's messages in terms of flags.
var dipFields = cli.FlagNames{
	"Problem.Active":       "--active",
	"Problem.Budget":       "--budget",
	"Problem.Candidates":   "--candidates",
	"Problem.Chance":       "--chance",
	"Problem.Deadline":     "--deadline",
	"Problem.Goal":         "--goal",
	"Problem.Groups":       "--groups",
	"Problem.KeepInFlight": "--in-flight keep",
	"Problem.Model":        "--model",
	"Problem.Prob":         "--prob",
	"Problem.Stages":       "--stages",
	"Problem.Values":       "--values",
	"Values.Others":        "--other-value",
	"ColumnProbability":    "--prob column",

	"Options.Delta":     "--delta",
	"Options.Epsilon":   "--epsilon",
	"Options.MaxMemory": "--max-memory",
	"Options.Method":    "--method",
	"Options.Runs":      "--runs",
	"Options.Threads":   "--threads",

	"Maximize's k":   "-k",
	"Maximize plans": "maximize plans",

	"weighted cascade or other shares for Problem.Prob": "--prob wc, or --prob weights to make shares of a column",
}
