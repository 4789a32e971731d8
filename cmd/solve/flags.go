package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
)

// mode says which command the options belong to.
type mode int

const (
	solving mode = iota
	simulating
	maximizing
	sweeping
)

// options holds the flags as they were typed. Numbers that users spell in more
// than one way are kept as text.
type options struct {
	app  *cli.App
	mode mode
	graphOptions

	goal, trend, deadline, r, fit, out string
	delay, inFlight, stages, rQuantile string
	chance, candidates                 string
	groups, groupGoal, groupGoals      string
	groupColumn                        string
	model, active, values, otherValue  string
	budget                             string
	method                             string
	epsilon, delta                     string
	runs                               int
	baselines                          bool
}

func newOptions(app *cli.App, m mode) *options {
	return &options{app: app, mode: m, baselines: m == solving}
}

// addFlags defines the flags of o's mode. The command's own flags, which it has
// defined already, lead the help.
func (o *options) addFlags(cmd *cobra.Command, own ...string) {
	cmd.DisableFlagsInUseLine = true
	f := cmd.Flags()
	f.SortFlags = false
	list := ""
	if o.mode == sweeping {
		list = "; a list such as 1,2,4 or FROM:TO:STEP"
	}
	f.StringVar(&o.source, "graph", "", "the graph `G`: a file, snap:NAME or demo")
	f.StringVar(&o.goal, "goal", "", "nodes to reach, seeds included, as `N` or P%"+list)
	f.StringVar(&o.trend, "trend", "", "active nodes at which the topic trends, as `N` or P%"+list)
	f.StringVar(&o.deadline, "deadline", "10", "time `T` by which to reach them; with --fit, such as 6h or 2d")
	f.StringVar(&o.r, "r", "", "how many times as fast a trending topic spreads, `X`"+list)
	f.StringVar(&o.fit, "fit", "", "take r, the delays and any fitted probabilities from a `FILE` that analyze wrote")
	f.StringVar(&o.out, "out", "", "write the results and a report to `DIR`")
	cli.Group(f, "The question", append(own, "graph", "goal", "trend", "deadline", "r", "fit", "out")...)

	o.addModelFlags(f)
	o.addAimFlags(f)
	o.graphOptions.addFlags(o.app, f)
	o.addMethodFlags(f)
}

func (o *options) addModelFlags(f *pflag.FlagSet) {
	f.StringVar(&o.delay, "delay", "", "`LAW` of an arc's delay: weibull:shape=4,scale=1 (default), "+
		"exponential:mean=X, lognormal:mu=X,sigma=X or constant:value=X")
	f.StringVar(&o.inFlight, "in-flight", "rescale",
		"`HOW` messages under way take a speed-up: rescale or keep their delay")
	f.StringVar(&o.model, "model", "ic",
		"`NAME`: ic, the independent cascade, or lt, linear thresholds with --prob as weights")
	f.StringVar(&o.active, "active", "", "`FILE` of the nodes that have the topic already, and pass it on for nothing")
	names := []string{"delay", "in-flight", "model", "active"}
	if o.mode != sweeping {
		f.StringVar(&o.stages, "stages", "",
			"several speed-ups, as a `LIST` such as 100:2,500:4, in place of --trend and --r")
		f.StringVar(&o.rQuantile, "r-quantile", "",
			"plan for the quantile `Q` of a new topic's r in --fit, such as a cautious 0.25")
		names = append(names, "stages", "r-quantile")
	}
	cli.Group(f, "The model", names...)
}

func (o *options) addAimFlags(f *pflag.FlagSet) {
	var names []string
	if o.mode == solving || o.mode == sweeping {
		f.StringVar(&o.chance, "chance", "", "reach the goal in the share `P` of runs, not just on average")
		names = append(names, "chance")
	}
	role := "be seeds"
	if o.mode == simulating {
		role = "stand in for seeds under --out"
	}
	f.StringVar(&o.candidates, "candidates", "", "`FILE` of the nodes that can "+role+", with or without costs")
	names = append(names, "candidates")
	f.StringVar(&o.values, "values", "", "`FILE` of node and value; goals and reach are then in value, the trend in nodes")
	f.StringVar(&o.otherValue, "other-value", "", "value `X` of each node that --values leaves out (default 1)")
	names = append(names, "values", "other-value")
	f.StringVar(&o.groups, "groups", "", "`FILE` of target groups: node, group, and perhaps goal and deadline")
	f.StringVar(&o.groupColumn, "group-column", "", "the `HEADER` of the groups' column in --groups")
	f.StringVar(&o.groupGoals, "group-goals", "", "`FILE` of group, goal, and perhaps deadline")
	f.StringVar(&o.groupGoal, "group-goal", "", "goal for groups that have none of their own, as `N` or P%")
	cli.Group(f, "Other aims", append(names, "groups", "group-column", "group-goals", "group-goal")...)
}

func (o *options) addMethodFlags(f *pflag.FlagSet) {
	var names []string
	if o.mode != simulating {
		paper := "paper"
		if o.mode == maximizing {
			paper = "paper (Multi-IM)"
		}
		f.StringVar(&o.method, "method", "certified", "`NAME`: certified, "+paper+", or imm (paper with IMM's sample rule)")
		f.StringVar(&o.epsilon, "epsilon", "0.1", "precision `E`; half as much takes four times the samples")
		f.StringVar(&o.delta, "delta", "1/n", "chance `D` that the paper's guarantee fails")
		names = append(names, "method", "epsilon", "delta")
	}
	if o.mode == solving {
		f.BoolVar(&o.baselines, "baselines", true,
			"also count the seeds that degree and random choice need; =false skips that")
		names = append(names, "baselines")
	}
	f.IntVar(&o.runs, "runs", 0,
		"simulate `N` times where no certificate decides (default 10,000, or fewer for large cascades)")
	cli.Group(f, "The method", append(names, "runs")...)
}
