package analysis

import (
	"fmt"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
)

// SyntheticWarning is among the warnings when every topic is synthetic.
const SyntheticWarning = "the data is synthetic, and says nothing about real topics"

// warnings lists what a user should know and the verdict does not say.
func (r *Result) warnings() []string {
	list := []string{}
	warn := func(format string, args ...any) { list = append(list, fmt.Sprintf(format, args...)) }
	var negative, partial, synthetic, unknown int
	var unfitted []Topic
	for _, s := range r.Skipped {
		negative += s.Negative
	}
	for _, t := range r.Topics {
		negative += t.Negative
		if t.partial {
			partial++
		}
		if t.Synthetic {
			synthetic++
		}
		if t.unknown {
			unknown++
		}
		if t.Clock.Reason != "" {
			unfitted = append(unfitted, t)
		}
	}
	of := func(n int) string { return words.Count(n) + " of " + words.Counted(len(r.Topics), "topic") }
	switch {
	case synthetic == len(r.Topics):
		list = append(list, SyntheticWarning)
	case synthetic > 0:
		warn("synthetic data (%s) is mixed with real data; analyse them apart", of(synthetic))
	}
	if negative > 0 {
		warn("left out %s with a negative delay; if that is many, check for swapped columns or mixed time zones", words.Counted(negative, "retweet"))
	}
	if unknown > 0 {
		warn("the trend time is unknown for %s, so the time first seen stands in for it", of(unknown))
	}
	if partial > 0 {
		warn("only part of the window was crawled for %s; the clock estimate allows for that, the paper's figures do not", of(partial))
	}
	if len(unfitted) > 0 {
		warn("no clock fit for %s; for %q, %s", of(len(unfitted)), unfitted[0].Name, unfitted[0].Clock.Reason)
	}
	if r.Rate.Estimator == fit.EstimatorClock {
		if r.Clock == nil {
			warn("no topic has a clock fit, so r is set to 1, with no interval")
		}
		return list
	}
	warn("the ratio of mean delays is not the model's r, and is taken over the faster topics only; --estimator clock estimates r")
	switch n := r.Rate.Topics; {
	case n == 0:
		warn("no topic is in the class L,NKS,SL, so r is set to 1, with no interval")
	case r.Rate.Confidence < 1-r.Settings.Alpha:
		warn("r rests on only %s in the class L,NKS,SL, too few for a %s interval", words.Counted(n, "topic"), words.Percent(1-r.Settings.Alpha))
	}
	if n := r.Rate.Topics; n > 0 && n < MinLawTopics {
		warn("no law is fitted to the ratios, as that needs %d topics in the class L,NKS,SL", MinLawTopics)
	}
	return list
}
