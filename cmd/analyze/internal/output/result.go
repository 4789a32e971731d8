package output

import (
	"cmp"
	"slices"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/words"
)

// A Result is a whole analysis. Its JSON form is what "analyze --json" prints.
type Result struct {
	Verdict   analysis.Verdict `json:"verdict,omitzero"` // zero if no topic was analysed
	Synthetic bool             `json:"synthetic"`
	// Rate and NewTopic come from the chosen estimator.
	Rate     fit.Rate               `json:"rate"`
	NewTopic *fit.Forecast          `json:"new_topic,omitempty"`
	Paper    analysis.PaperSummary  `json:"paper"`
	Clock    *analysis.ClockSummary `json:"clock,omitempty"`
	Timing   *fit.Timing            `json:"timing,omitempty"`
	Network  *Network               `json:"network,omitempty"`
	Graph    *dip.GraphInfo         `json:"graph,omitempty"` // how the network fit's graph was read
	findings.Study
	Warnings []string `json:"warnings"`
	// Archives accounts for the records of the inputs that were not datasets.
	Archives *archive.Report `json:"archives,omitempty"`

	Fit *fit.File `json:"-"`
}

// NewResult unpacks the library's result. Each reason and warning goes through
// withFlags, so that it names flags in place of the library's fields.
func NewResult(from *analysis.Result, in *analysis.Input, withFlags func(string) string) *Result {
	r := &Result{
		Verdict:   from.Verdict,
		Synthetic: from.Fit.Synthetic,
		Rate:      from.Fit.Rate,
		NewTopic:  from.Fit.NewTopic,
		Paper:     from.Paper,
		Clock:     from.Clock,
		Study:     *handle.Open(from),
		Warnings:  translate(slices.Concat(in.Warnings, from.Warnings), withFlags),
		Archives:  in.Archives,
		Timing:    from.Fit.Timing,
		Fit:       from.Fit,
	}
	r.Network = newNetwork(from.Fit.Network, r.NetworkDetail)
	r.Skipped = slices.Clone(r.Skipped)
	for i := range r.Skipped {
		r.Skipped[i].Reason = withFlags(r.Skipped[i].Reason)
	}
	return r
}

// largest returns the indexes of the n topics with the most retweets, largest first.
func (r *Result) largest(n int) []int {
	order := make([]int, len(r.Topics))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(r.Topics[j].Retweets(), r.Topics[i].Retweets()) })
	return order[:min(n, len(order))]
}

// Gaps lists the gaps of all topics, analysed or skipped.
func (r *Result) Gaps() []TopicGap {
	var gaps []TopicGap
	for _, t := range r.Topics {
		gaps = appendGaps(gaps, t.Name, t.Gaps)
	}
	for _, t := range r.Skipped {
		gaps = appendGaps(gaps, t.Name, t.Gaps)
	}
	return gaps
}

// extent says how much was analysed.
func (r *Result) extent() string {
	if len(r.Topics) == 0 && r.Network != nil {
		return r.Network.extent()
	}
	retweets := 0
	for _, t := range r.Topics {
		retweets += t.Retweets()
	}
	text := words.Counted(len(r.Topics), "topic") + " with " + words.Counted(retweets, "retweet")
	if len(r.Skipped) > 0 {
		text += "; " + words.Counted(len(r.Skipped), "topic") + " skipped"
	}
	return text
}
