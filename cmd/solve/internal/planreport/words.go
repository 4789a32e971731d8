// Package planreport presents what solve found: as a summary for a terminal, and
// as a report with its files.
package planreport

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/solve/internal/planmap"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
	"github.com/tapdip/tapdip/plan"
)

// Context is what a report says about the run that it comes from.
type Context struct {
	Hours     bool             `json:"hours"` // times are in hours
	Synthetic bool             `json:"synthetic"`
	Version   string           `json:"program_version"`
	Settings  []report.Setting `json:"settings"`
	Fit       *plan.Basis      `json:"fit,omitempty"` // nil without a fit
}

// Result is a scored set of seeds.
type Result struct {
	Context
	Score  *dip.Score
	Plan   *dip.Plan          // nil for seeds that the user chose
	Chance float64            // the one asked for, or 0
	Costs  map[string]float64 // by id; nil if the candidates have none
	Map    *planmap.Map       // of Score.Explanation; nil if either could not be made
}

// InValue reports whether reach is a sum of values, and not a number of nodes.
func (r Result) InValue() bool { return r.Score.TotalValue > 0 }

// exact picks, of a result's two fields for one amount, the one that is not rounded.
func exact(whole int, value float64) float64 { return cmp.Or(value, float64(whole)) }

func (r Result) goal() float64 { return exact(r.Score.Goal, r.Score.GoalValue) }

// band writes the range of nine runs in ten.
func band(s dip.Spread) string {
	return nodes(exact(s.P05, s.P05Value)) + " to " + nodes(exact(s.P95, s.P95Value))
}

// DescribeGraph says what was read.
func DescribeGraph(g dip.GraphInfo) string {
	text := words.Counted(g.Nodes, "node") + ", " + words.Counted(g.Arcs, "arc")
	if g.Synthetic {
		text += " (synthetic)"
	}
	var dropped []string
	if g.SelfLoops > 0 {
		dropped = append(dropped, words.Counted(g.SelfLoops, "self-loop"))
	}
	if g.Repeats > 0 {
		dropped = append(dropped, words.Counted(g.Repeats, "repeated line"))
	}
	if dropped != nil {
		text += "; dropped " + strings.Join(dropped, " and ")
	}
	return strings.Join(append([]string{text}, g.Notes...), "; ")
}

// DescribeModel names the rule by which nodes become active.
func DescribeModel(m dip.Model) string {
	if m == dip.LinearThreshold {
		return "linear threshold"
	}
	return "independent cascade"
}

func (c Context) time(t float64) string {
	if c.Hours {
		return words.Number(t) + " h"
	}
	return "time " + words.Number(t)
}

// nodes writes a number of nodes, or their value, with no more digits than simulation supports,
// and no fewer than tell it from a goal.
func nodes(x float64) string {
	if x >= 100 {
		return words.Count(int64(math.Round(x)))
	}
	return words.Number(x)
}

// atLeast is nodes for a lower bound, which must not be rounded up.
func atLeast(x float64) string {
	scale := shownScale(x)
	return nodes(math.Floor(x*scale+1e-9) / scale)
}

// shownScale is the power of ten that keeps three digits of x, or all before the point.
func shownScale(x float64) float64 {
	magnitude := math.Floor(math.Log10(max(x, 1e-12)))
	return math.Pow(10, max(0, 2-magnitude))
}

// Answer is the result in one sentence.
func (r Result) Answer() string {
	s := r.Score
	reach := countOfNodes(s.Spread.Mean)
	if r.InValue() {
		reach = fmt.Sprintf("a value of %s (%s of all)", nodes(s.Spread.Mean), words.Percent(s.Spread.Mean/s.TotalValue))
	}
	text := fmt.Sprintf("%s %s on average by %s", r.subject(), reach, r.time(s.Deadline))
	switch {
	case r.Plan != nil && r.Plan.Budget > 0:
		text += fmt.Sprintf(", for %s of the budget of %s", money(s.Cost), money(r.Plan.Budget))
	case s.Cost > 0:
		text += ", at a cost of " + money(s.Cost)
	case r.Costs != nil && r.Plan != nil && len(s.Seeds) > 0:
		text += ", at no cost"
	}
	if r.Chance > 0 {
		text += fmt.Sprintf(", and the goal in %s of runs", words.Percent(s.Spread.Chance))
	}
	return text + "."
}

// subject is who reaches, with its verb.
func (r Result) subject() string {
	seeds, active := len(r.Score.Seeds), r.Score.Active
	already := fmt.Sprintf("the %s already active", words.Counted(active, "node"))
	switch {
	case seeds == 0 && active == 0:
		return "No seed that the budget pays for was seen to add reach, so the plan reaches"
	case seeds == 0:
		opening, verb := "With no seeds, ", " reach"
		if r.Plan != nil && r.Plan.Certified {
			opening = "No seeds are needed: "
		}
		if active == 1 {
			verb = " reaches"
		}
		return opening + already + verb
	case seeds == 1 && active == 0:
		return "This one seed reaches"
	case seeds == 1:
		return "This one seed and " + already + " reach"
	case active == 0:
		return fmt.Sprintf("These %s seeds reach", words.Count(seeds))
	}
	return fmt.Sprintf("These %s seeds and %s reach", words.Count(seeds), already)
}

func countOfNodes(mean float64) string {
	if nodes(mean) == "1" {
		return "1 node"
	}
	return nodes(mean) + " nodes"
}

// money writes a cost to the cent, or to three digits if that is finer.
func money(cost float64) string {
	cents := math.Round(100 * cost)
	switch {
	case cost < 10 || cost >= 1e13:
		return words.Number(cost)
	case int64(cents)%100 == 0:
		return words.Count(int64(cents) / 100)
	}
	return fmt.Sprintf("%s.%02d", words.Count(int64(cents)/100), int64(cents)%100)
}

// Comparison says how the answer stands against the best possible, and against
// ignoring the trend. It is empty where there is nothing to compare.
func (r Result) Comparison() string {
	if r.Plan == nil || r.Plan.UpperBound > 0 { // maximize has no goal to bound
		return r.againstTheBest()
	}
	bound := r.bound()
	if r.Fit != nil && bound != "" { // a model from data is easily taken for the world
		bound = "In this model, " + strings.ToLower(bound[:1]) + bound[1:]
	}
	return strings.Join(strings.Fields(bound+" "+r.looseness()+" "+r.againstStatic()), " ")
}

// bound states the lower bound. Seeds that miss the goal are said to, since they
// may be as few as the bound, or fewer, and would then pass for the best.
func (r Result) bound() string {
	p := r.Plan
	switch {
	case p.FallsShort && p.CostLowerBound > 0:
		return fmt.Sprintf("That falls short: meeting the goal in full costs at least %s.", atLeast(p.CostLowerBound))
	case p.FallsShort:
		return fmt.Sprintf("That falls short: meeting the goal in full takes at least %s.",
			words.Counted(p.LowerBound, "seed"))
	case p.CostLowerBound > 0:
		return fmt.Sprintf("No set that costs less than %s can meet the goal.", atLeast(p.CostLowerBound))
	case p.LowerBound > 1 && r.Costs == nil:
		return fmt.Sprintf("No set of fewer than %s can meet the goal.", words.Count(p.LowerBound))
	}
	return ""
}

// looseness keeps a wide gap to the bound from being read as seeds that could be saved.
func (r Result) looseness() string {
	p := r.Plan
	if !p.LooseBound {
		return ""
	}
	text := "That bound is loose here"
	switch {
	case r.bound() != "":
	case r.Costs != nil:
		text = "The lower bound, a cost of 0, is loose here"
	default:
		text = "The lower bound, of 1 seed, is loose here"
	}
	const lateTrend = 0.15 // as a share of the deadline
	speedsUp := p.R > 1 || p.Stages != nil
	switch {
	case r.Chance > 0:
		text += ", as it is for a chance"
	case speedsUp && p.SpeedupTime >= lateTrend*p.Deadline:
		text += ", as it is when the trend comes late"
	}
	return text + ": the gap need not mean that a cheaper set exists."
}

func (r Result) againstStatic() string {
	p := r.Plan
	noSpeedUp := p.R == 1 && p.Stages == nil
	switch {
	case noSpeedUp:
		return ""
	case p.StaticNeedsNone && len(p.Seeds) == 0:
		return "They would be enough without the trend too."
	case len(p.StaticSeeds) == 0:
		return ""
	case p.Cost > 0 || p.StaticCost > 0:
		return fmt.Sprintf("Ignoring the trend you would have paid %s.", money(p.StaticCost))
	case r.Costs != nil: // both are free
		return ""
	}
	return fmt.Sprintf("Ignoring the trend you would have paid for %s.", words.Count(len(p.StaticSeeds)))
}

// Facts lists what stands behind the answer.
func (r Result) Facts() (facts []report.Setting) {
	add := func(name, format string, args ...any) {
		facts = append(facts, report.Setting{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	s, spread := r.Score, r.Score.Spread
	add("Mean", "at least %s with 99%% confidence, from %s",
		atLeast(spread.Low), words.Counted(spread.Runs, "simulated run"))
	runs := "nine in ten reach " + band(spread)
	if goal := r.goalName(); goal != "" {
		runs += fmt.Sprintf("; %s reach %s", words.Percent(spread.Chance), goal)
	}
	add("Runs", "%s", runs)
	if s.Heads != nil {
		add("Nodes", "%s are reached on average, and %s in nine runs of ten", nodes(s.Heads.Mean), band(*s.Heads))
	}
	if r.Chance > 0 {
		add("Chance", "at least %.6g%% with 99%% confidence", 100*r.Chance)
	}
	if s.Trend > 0 {
		add("Trend", "%s", r.trend())
	}
	if s.Model == dip.LinearThreshold {
		add("Model", "%s", DescribeModel(s.Model))
	}
	if u := s.UncertainR; u != nil {
		text := fmt.Sprintf("drawn from the fit, the mean is %s and nine runs in ten reach %s", nodes(u.Mean), band(*u))
		if goal := r.goalName(); goal != "" {
			text += fmt.Sprintf("; %s reach %s", words.Percent(u.Chance), goal)
		}
		add("If r varies", "%s", text)
	}
	if r.Plan != nil && r.Plan.Baselines != nil && len(s.Seeds) > 0 {
		add("The obvious", "%s", baselines(r.Plan.Baselines[0], r.Plan.Baselines[1]))
	}
	if text := r.mostMissed(); text != "" {
		add("Most missed", "%s", text)
	}
	return facts
}

func (r Result) goalName() string {
	switch {
	case len(r.Score.Groups) > 0:
		return "every goal"
	case r.goal() > 0:
		return "the goal of " + nodes(r.goal())
	}
	return ""
}

func (r Result) trend() string {
	s := r.Score
	stages := s.Stages
	if stages == nil {
		stages = []dip.Stage{{Active: s.Trend, Rate: s.R}}
	}
	unit := "active"
	if r.InValue() {
		unit = "active nodes"
	}
	var parts []string
	for _, stage := range stages {
		parts = append(parts, fmt.Sprintf("r = %s from %s %s", words.Number(stage.Rate), words.Count(stage.Active), unit))
	}
	text := strings.Join(parts, ", ") + "; "
	if s.Spread.Trended == 0 {
		return text + "no run trends"
	}
	return text + fmt.Sprintf("%s of runs trend, typically at %s",
		words.Percent(s.Spread.Trended), r.time(s.Spread.TrendTime))
}

func baselines(degree, random dip.Baseline) string {
	const never = "was not seen to meet the goal"
	byDegree, byChance := "needs about "+price(degree), "about "+price(random)
	if degree.FallsShort {
		byDegree, byChance = never, "needs "+byChance
	}
	if random.FallsShort {
		byChance = never
	}
	return "highest degree " + byDegree + "; random choice " + byChance
}

func price(b dip.Baseline) string {
	if b.Cost > 0 {
		return fmt.Sprintf("%s, costing %s", words.Counted(b.Seeds, "seed"), words.Number(b.Cost))
	}
	return words.Counted(b.Seeds, "seed")
}

func groupGoal(g dip.GroupSpread) string { return nodes(exact(g.Goal, g.GoalValue)) }

const seedsShown = 20

// WriteSummary writes the result for a terminal.
func (r Result) WriteSummary(w io.Writer) {
	fmt.Fprintln(w, r.Answer())
	if text := r.Comparison(); text != "" {
		fmt.Fprintln(w, text)
	}
	if r.Fit != nil {
		fmt.Fprintln(w, r.Fit.Summary)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table)
	for _, fact := range r.Facts() {
		fmt.Fprintf(table, "%s\t%s\n", fact.Name, fact.Value)
	}
	fmt.Fprintf(table, "Graph\t%s\n", DescribeGraph(r.Score.Graph))
	if seeds := r.Score.Seeds; r.Plan != nil && len(seeds) > 0 {
		fmt.Fprintf(table, "Seeds\t%s", strings.Join(seeds[:min(len(seeds), seedsShown)], " "))
		if len(seeds) > seedsShown {
			fmt.Fprintf(table, " and %s more (all in --out or --json)", words.Count(len(seeds)-seedsShown))
		}
		fmt.Fprintln(table)
	}
	if len(r.Score.Groups) > 0 {
		fmt.Fprintln(table, "\nGroup\tMembers\tGoal\tDeadline\tMean\tAt least\tRuns that reach it")
	}
	for _, g := range r.Score.Groups {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", g.Name, words.Count(g.Members), groupGoal(g),
			words.Number(g.Deadline), nodes(g.Spread.Mean), atLeast(g.Spread.Low), words.Percent(g.Spread.Chance))
	}
	_ = table.Flush() // the caller sees a failure to write on w itself
}
