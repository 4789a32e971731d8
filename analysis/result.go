package analysis

import (
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/stats"
)

// A Result is what the topics add up to.
type Result struct {
	// Verdict is zero if no topic was analysed.
	Verdict Verdict
	// Fit is what the solver needs. Its Rate comes from [Options.Estimator].
	Fit *fit.File
	// Paper holds the figures that the paper reports.
	Paper PaperSummary
	// Clock is nil when no topic has a clock fit.
	Clock *ClockSummary
	// Skipped lists the topics that were not analysed.
	Skipped []Skipped
	// Warnings lists what a user should know and the verdict does not say.
	Warnings []string

	studyHandle
}

// studyHandle carries each topic's figures to the analyze command.
type studyHandle = handle.Handle[*findings.Study]

// Skipped is a topic that was not analysed, with the reason.
type Skipped struct{ Topic, Reason string }

// A PaperSummary holds the paper's figures over all topics.
type PaperSummary struct {
	Classes []ClassCount `json:"classes"`
	// DelayFell counts the topics in the L classes, and Faster those in L,NKS,SL.
	DelayFell int `json:"delay_fell"`
	Faster    int `json:"faster"`
	// FasterAdjusted is Faster with both tests adjusted for false discoveries.
	FasterAdjusted int `json:"faster_adjusted"`
	// Rate is the median ratio of the Faster topics.
	Rate fit.Rate `json:"rate"`
	// Laws are fitted to those ratios, best first, if there are ten or more.
	Laws []fit.LawFit `json:"laws"`
}

// A ClassCount is a bar of the paper's Figure 1.
type ClassCount struct {
	Class  stats.Class `json:"class"`
	Topics int         `json:"topics"`
}

// A ClockSummary pools the clock estimates of all topics that have one.
type ClockSummary struct {
	Rate fit.Rate `json:"rate"`
	// Tau is the standard deviation of the topics' true log r.
	Tau      float64       `json:"tau"`
	NewTopic *fit.Forecast `json:"new_topic,omitempty"`
	// Faster and Slower count the topics whose r differs from 1 after the
	// adjustment for false discoveries.
	Faster int `json:"faster"`
	Slower int `json:"slower"`
	// Delays holds the pooled law of each family, in hours, best first.
	Delays  []fit.PooledLaw   `json:"delays_hours"`
	Placebo *fit.PlaceboCheck `json:"placebo,omitempty"`
}

// result puts together what Run returns.
func (s *study) result() *Result {
	r := &Result{Paper: s.paper, Clock: s.clock, Warnings: append(s.warnings(), s.network.Warnings...)}
	if len(s.topics) > 0 {
		r.Verdict = s.verdict()
	}
	r.Fit = s.fitFile(r.Verdict)
	found := &findings.Study{
		Topics:   make([]findings.Topic, len(s.topics)),
		Skipped:  s.skipped,
		Settings: s.options.settings(),
		Detail:   s.detail,

		NetworkDetail: s.network.Detail,
	}
	for i, t := range s.topics {
		found.Topics[i] = t.Topic
	}
	for _, skipped := range s.skipped {
		r.Skipped = append(r.Skipped, Skipped{Topic: skipped.Name, Reason: skipped.Reason})
	}
	r.studyHandle = handle.New(found)
	return r
}

func (s *study) fitFile(verdict Verdict) *fit.File {
	f := &fit.File{
		Synthetic:  s.synthetic,
		Verdict:    verdict.Text,
		Conclusion: string(verdict.Outcome),
		Timing:     s.timing,
		Network:    s.network.Fit,
	}
	switch {
	case s.options.Estimator == fit.EstimatorRatio:
		f.Rate = s.paper.Rate
		if len(s.paper.Laws) > 0 {
			f.NewTopic = &fit.Forecast{Law: &s.paper.Laws[0].Law}
		}
	case s.clock != nil:
		f.Rate, f.NewTopic = s.clock.Rate, s.clock.NewTopic
	default:
		f.Rate = fit.Rate{Estimator: fit.EstimatorClock, Estimate: fit.Unbounded(1)}
	}
	if s.clock != nil {
		f.Delay, f.Placebo = &s.clock.Delays[0].Law, s.clock.Placebo
		var outlines []fit.Outline
		for _, t := range s.fitted() {
			outlines = append(outlines, t.outline)
		}
		f.Typical = fit.NewTypicalTopic(outlines)
	}
	return f
}
