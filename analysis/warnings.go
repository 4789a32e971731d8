package analysis

import (
	"fmt"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// A warningList gathers warnings.
type warningList []string

func (w *warningList) addf(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

// warnings lists what a user should know and the verdict does not say.
func (s *study) warnings() []string {
	var list warningList
	s.warnOfData(&list)
	if s.options.Estimator == fit.EstimatorRatio {
		s.warnOfRatio(&list)
	} else if s.clock == nil {
		list.addf("no topic has a clock fit, so r is set to 1, with no interval")
	}
	return list
}

// outOfAll words a count of analysed topics: 3 of 20 topics.
func (s *study) outOfAll(n int) string {
	return words.Count(n) + " of " + words.Counted(len(s.topics), "topic")
}

func (s *study) warnOfData(list *warningList) {
	var negative, partlyCrawled, synthetic, unknown int
	var unfitted []topic
	for _, skipped := range s.skipped {
		negative += skipped.Negative
	}
	for _, t := range s.topics {
		negative += t.Negative
		if t.partlyCrawled {
			partlyCrawled++
		}
		if t.Synthetic {
			synthetic++
		}
		if t.trendTimeUnknown {
			unknown++
		}
		if t.Clock.Reason != "" {
			unfitted = append(unfitted, t)
		}
	}
	switch {
	case synthetic == len(s.topics):
		list.addf(findings.SyntheticWarning)
	case synthetic > 0:
		list.addf("synthetic data (%s) is mixed with real data; analyse them apart", s.outOfAll(synthetic))
	}
	if negative > 0 {
		list.addf("left out %s with a negative delay; if that is many, check for swapped columns or mixed time zones",
			words.Counted(negative, "retweet"))
	}
	if unknown > 0 {
		list.addf("the trend time is unknown for %s, so the time first seen stands in for it", s.outOfAll(unknown))
	}
	if partlyCrawled > 0 {
		list.addf("only part of the window was crawled for %s; "+
			"the clock estimate allows for that, the paper's figures do not", s.outOfAll(partlyCrawled))
	}
	if len(unfitted) > 0 {
		first := unfitted[0]
		list.addf("no clock fit for %s; for %q, %s", s.outOfAll(len(unfitted)), first.Name, first.Clock.Reason)
	}
}

func (s *study) warnOfRatio(list *warningList) {
	list.addf("the ratio of mean delays is not the model's r, and is taken over the faster topics only; " +
		"Options.Estimator clock estimates r")
	rate := s.paper.Rate
	if rate.Topics == 0 {
		list.addf("no topic is in the class L,NKS,SL, so r is set to 1, with no interval")
		return
	}
	if rate.Confidence < s.options.confidence() {
		list.addf("r rests on only %s in the class L,NKS,SL, too few for a %s interval",
			words.Counted(rate.Topics, "topic"), words.Percent(s.options.confidence()))
	}
	if rate.Topics < findings.MinLawTopics {
		list.addf("no law is fitted to the ratios, as that needs %d topics in the class L,NKS,SL", findings.MinLawTopics)
	}
}
