package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const heading = "| Graph | World | r | True seeds | With the graph: r | Covered | Seeds | Reach, % " +
	"| No users: r | Seeds | Reach, % |\n|---|---|---|---|---|---|---|---|---|---|---|"

// A target is how near the truth a route should come.
type target struct {
	rate, seeds float64 // relative errors
	reach       float64 // as a share of the goal
}

var (
	graphTarget   = target{rate: 0.05, seeds: 0.10, reach: 0.95}
	noUsersTarget = target{rate: math.Inf(1), seeds: 0.30, reach: 0.88}
)

// The targets hold only in the worlds that each route assumes.
func (s scenario) suitsGraph() bool { return s.hidden == 0 }

func (s scenario) suitsNoUsers() bool {
	return s.hidden == 0 && s.rule == nil && !s.uniformAuthors && !s.outside
}

func (r row) meets(o outcome, t target) bool {
	rateError, seedsError := math.Abs(o.rate.R/r.r-1), math.Abs(float64(o.seeds)/float64(r.trueSeeds)-1)
	return rateError <= t.rate && seedsError <= t.seeds && o.reach >= t.reach
}

func (r row) covered() (trials int) {
	for _, o := range r.withGraph {
		if o.rate.Low <= r.r && r.r <= o.rate.High {
			trials++
		}
	}
	return trials
}

// String returns the row's cells from the true seeds on. Each gives the range over the trials.
func (r row) String() string {
	rate := func(o outcome) float64 { return o.rate.R }
	seeds := func(o outcome) float64 { return float64(o.seeds) }
	reach := func(o outcome) float64 { return 100 * o.reach }
	noUsersReach := span(r.noUsers, "%.0f", reach)
	if unfitted := len(r.withGraph) - len(r.noUsers); unfitted > 0 {
		noUsersReach += fmt.Sprintf(" (no fit in %d)", unfitted)
	}
	return strings.Join([]string{
		fmt.Sprint(r.trueSeeds),
		span(r.withGraph, "%.2f", rate), fmt.Sprintf("%d/%d", r.covered(), len(r.withGraph)),
		span(r.withGraph, "%.0f", seeds), span(r.withGraph, "%.0f", reach),
		span(r.noUsers, "%.2f", rate), span(r.noUsers, "%.0f", seeds), noUsersReach,
	}, " | ")
}

func span(outcomes []outcome, format string, of func(outcome) float64) string {
	if len(outcomes) == 0 {
		return "–"
	}
	var values []float64
	for _, o := range outcomes {
		values = append(values, of(o))
	}
	ends := []string{fmt.Sprintf(format, slices.Min(values)), fmt.Sprintf(format, slices.Max(values))}
	return strings.Join(slices.Compact(ends), "–")
}

func summary(rows []row) string {
	var graphTrials, graphMet, covered, noUsersTrials, noUsersMet int
	count := func(r row, outcomes []outcome, t target) (met int) {
		for _, o := range outcomes {
			if r.meets(o, t) {
				met++
			}
		}
		return met
	}
	for _, r := range rows {
		if r.suitsGraph() {
			graphTrials += len(r.withGraph)
			graphMet += count(r, r.withGraph, graphTarget)
			covered += r.covered()
		}
		if r.suitsNoUsers() {
			noUsersTrials += len(r.withGraph)
			noUsersMet += count(r, r.noUsers, noUsersTarget)
		}
	}
	return fmt.Sprintf("With the whole graph, %d of %d trials meet every target, and %d intervals cover r.\n"+
		"With no users, in the worlds that matching assumes, %d of %d do.\n",
		graphMet, graphTrials, covered, noUsersMet, noUsersTrials)
}
