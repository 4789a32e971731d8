package sweep

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
	"github.com/tapdip/tapdip/plan"
)

// Result is the answers of a sweep, or of one shard.
type Result struct {
	Graph    dip.GraphInfo `json:"graph"`
	Deadline float64       `json:"deadline"`
	Rows     []Row         `json:"rows"`
	Resumed  int           `json:"resumed"` // rows that an earlier run had solved
	Warnings []string      `json:"warnings"`
	Fit      *plan.Basis   `json:"fit,omitempty"`

	context planreport.Context
}

// result gathers the rows from and up to to, which must all be there.
func (s *store) result(from, to int) *Result {
	r := &Result{
		Graph:    s.Graph,
		Deadline: s.Deadline,
		Rows:     []Row{},
		Warnings: append([]string{}, s.Warnings...),
		Fit:      s.Context.Fit,
		context:  s.Context,
	}
	var unreachable, unproven, short, nearlyMet int
	for i := from; i < to; i++ {
		row := s.rows[i]
		r.Rows = append(r.Rows, row)
		switch {
		case row.Unproven:
			unproven++
		case row.Error != "":
			unreachable++
		case row.FallsShort && row.Certified:
			nearlyMet++
		case row.FallsShort:
			short++
		}
	}
	r.warnOf(unreachable, "the candidates cannot meet the goal in %s; the error column says how far they get")
	r.warnOf(unproven, "no seeds were found that meet the goal in %s, though some may exist; see the error column")
	r.warnOf(short, "the seeds fall short of the goal in %s; --method certified meets it")
	r.warnOf(nearlyMet, "the seeds are certified for 99%% of the goal in %s, "+
		"where the bound shows that all of it takes more")
	if warning, needed := s.versionWarning(from, to); needed {
		r.Warnings = append(r.Warnings, warning)
	}
	return r
}

// warnOf adds a warning about so many settings, if there are any.
func (r *Result) warnOf(settings int, format string) {
	if settings > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, words.Counted(settings, "setting")))
	}
}

// answered returns the rows that have seeds.
func (r *Result) answered() []Row {
	return slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Error != "" })
}

// Verdict sums the sweep up in a few sentences.
func (r *Result) Verdict() string {
	rows := r.answered()
	var certified, short, seeds, static, shared int
	least := 0.0
	for i, row := range rows {
		if row.Certified {
			certified++
		}
		if row.FallsShort {
			short++
		}
		if row.StaticSeeds > 0 {
			seeds, static, shared = seeds+row.Seeds, static+row.StaticSeeds, shared+row.SharedSeeds
		}
		if i == 0 || row.ShareOfGoal < least {
			least = row.ShareOfGoal
		}
	}
	parts := []string{fmt.Sprintf("Solved %s of %s; %s certified.",
		words.Count(len(rows)), words.Counted(len(r.Rows), "setting"), words.Count(certified))}
	if short > 0 {
		parts = append(parts, fmt.Sprintf("The seeds fall short of the goal in %s.", words.Counted(short, "setting")))
	}
	if static > 0 && seeds > 0 {
		parts = append(parts, fmt.Sprintf("They take %s of the seeds that r = 1 takes, "+
			"and %s of their seeds are also chosen for r = 1.",
			words.Percent(float64(seeds)/float64(static)), words.Percent(float64(shared)/float64(seeds))))
	}
	if len(rows) > 0 {
		parts = append(parts, fmt.Sprintf("The lowest mean reach is %s of its goal.", words.Percent(least)))
	}
	return strings.Join(parts, " ")
}

// WriteSummary writes the result for a terminal.
func (r *Result) WriteSummary(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "r\ttrend\tgoal\tseeds\tat least\tfor r = 1\tmean reach\tspeed-up time\t")
	for _, row := range r.Rows {
		fmt.Fprintf(table, "%g\t%d\t%.10g\t", row.R, row.Trend, row.goal())
		if row.Error != "" {
			fmt.Fprintln(table, "none\t\t\t\t\t")
			continue
		}
		mean := fmt.Sprintf("%.1f", row.Mean)
		if row.GoalValue > 0 && row.Mean < 10 {
			mean = words.Number(row.Mean)
		}
		fmt.Fprintf(table, "%d\t%d\t%d\t%s\t%s\t",
			row.Seeds, row.LowerBound, row.StaticSeeds, mean, words.Number(row.SpeedupTime))
		if row.FallsShort {
			fmt.Fprint(table, "  falls short")
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // the caller sees a failure to write on w itself
	fmt.Fprintf(w, "\n%s\n", r.Verdict())
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.GoalValue > 0 }) {
		fmt.Fprintln(w, "Goals and reach are in value, and the trend in nodes.")
	}
	if r.Fit != nil {
		fmt.Fprintln(w, r.Fit.Summary)
	}
	fmt.Fprintf(w, "Graph: %s\n", planreport.DescribeGraph(r.Graph))
	if r.Resumed > 0 {
		fmt.Fprintf(w, "Kept %s from an earlier run.\n", words.Counted(r.Resumed, "setting"))
	}
}
