package dip

import (
	"fmt"
	"math"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/words"
)

// stageWarnings is never nil, so that JSON shows an empty list.
func stageWarnings(t engine.Task) []string {
	warnings := []string{}
	for _, s := range t.Process.Stages {
		if s.Active > t.Nodes() {
			warnings = append(warnings, fmt.Sprintf("the speed-up at %s active nodes can never happen: the graph has only %s",
				words.Count(s.Active), words.Count(t.Nodes())))
		}
	}
	return warnings
}

// planWarnings returns what a reader of the mean alone would miss.
func planWarnings(t engine.Task, p *Plan) (warnings []string) {
	if len(p.StaticSeeds) == 0 && !p.StaticNeedsNone {
		warnings = append(warnings,
			"no seeds were found that meet the goal without the speed-up, so there is no answer for r = 1")
	}
	warnings = append(warnings, shortfallWarnings(t, p)...)
	if p.LooseBound && t.HasHugeValues() {
		warnings = append(warnings, "a few nodes have over 99% of all the value, so the samples hardly see the others, "+
			"and the plan may have far more seeds than it needs; if the others matter, lower the largest of Problem.Values")
	}

	isTossUp := p.Spread.Trended > 0.1 && p.Spread.Trended < 0.9
	if isTossUp && t.SpeedsUp() && t.Chance == 0 {
		warnings = append(warnings, fmt.Sprintf("trending is a toss-up (%s of runs), so one campaign can end far from "+
			"the mean; Problem.Chance 0.9 plans for nine in ten", words.Percent(p.Spread.Trended)))
	}
	return warnings
}

// shortfallWarnings says why a plan falls short.
func shortfallWarnings(t engine.Task, p *Plan) (warnings []string) {
	cure := "Options.Method certified meets the goal"
	if !t.AllCandidatesAreBest() {
		cure = "this method plans without Problem.KeepInFlight, and Options.Method certified plans with it"
	}
	for _, g := range p.missedGoals() {
		where := ""
		if g.Members > 0 {
			where = fmt.Sprintf(" in group %q", g.Name)
		}
		share := math.Floor(1000*g.Spread.Mean/g.need()) / 1000 // never rounded up to 100%
		warnings = append(warnings, fmt.Sprintf("the seeds fall short%s: they reach %s on average, %s of the goal of %s; %s",
			where, words.Number(g.Spread.Mean), words.Percent(share), amount(g.need()), cure))
	}
	if warnings == nil && p.isBelowItsBounds() {
		warnings = append(warnings, boundWarning(t, p))
	}
	return warnings
}

// boundWarning is for seeds whose runs meet the goals, although the bounds say that they cannot.
func boundWarning(t engine.Task, p *Plan) string {
	needed := "at least " + words.Counted(p.LowerBound, "seed")
	if len(p.Seeds) >= p.LowerBound {
		needed = "more than they cost"
	}
	warning := "the seeds probably fall just short: by the lower bound, meeting the goal in full takes " + needed
	if p.Certified && t.Chance == 0 {
		warning += "; they are certified for 99% of it"
	}
	return warning
}

// fewerSeedsWarning is for a call of Maximize that returns fewer seeds than it may.
func fewerSeedsWarning(found, allowed int) string {
	return fmt.Sprintf("the plan has %s, since no set of up to %s was found to reach more: "+
		"under Problem.KeepInFlight a further seed can lower the spread", words.Counted(found, "seed"), words.Count(allowed))
}
