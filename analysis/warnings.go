package analysis

import (
	"fmt"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// A warningList gathers warnings.
type warningList []string

func (w *warningList) addf(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

func (w *warningList) ofSynthetic(synthetic, topics int) {
	switch {
	case synthetic == topics:
		w.addf(findings.SyntheticWarning)
	case synthetic > 0:
		w.addf("synthetic data (%s of %s) is mixed with real data; analyse them apart",
			words.Count(synthetic), words.Counted(topics, "topic"))
	}
}

func (w *warningList) ofRetweetsInGaps(n int) {
	if n > 0 {
		w.addf("left out %s inside stated gaps", words.Counted(n, "retweet"))
	}
}

// warnings lists what a user should know and the verdict does not say.
func (s *study) warnings() []string {
	var list warningList
	s.warnOfData(&list)
	s.warnOfGaps(&list)
	if len(s.topics) == 0 {
		return list
	}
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
	var negative, partlyCrawled, synthetic, unknown, noStatus, untimed int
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
		if mayHaveBeenCooling(t.origin.about) {
			noStatus++
		}
		if t.hasClock() && t.Timing == nil {
			untimed++
		}
		if t.Clock.Reason != "" {
			unfitted = append(unfitted, t)
		}
	}
	if s.synthetic {
		list.ofSynthetic(synthetic, len(s.topics))
	}
	if negative > 0 {
		list.addf("left out %s with a negative delay; if that is many, check for swapped columns or mixed time zones",
			words.Counted(negative, "retweet"))
	}
	if unknown > 0 {
		list.addf("the trend time is unknown for %s, so the time first seen stands in for it", s.outOfAll(unknown))
	}
	if noStatus > 0 {
		list.addf("Bluesky's status at the trend time was not recorded for %s; unless you gave that time, "+
			"it is false for any that was first seen past its peak", s.outOfAll(noStatus))
	}
	if partlyCrawled > 0 {
		list.addf("only part of the window was crawled for %s; "+
			"the clock estimate allows for that, the paper's figures do not", s.outOfAll(partlyCrawled))
	}
	if untimed > 0 {
		list.addf("the trend time of %s could not be compared with other moments", s.outOfAll(untimed))
	}
	if len(unfitted) > 0 {
		first := unfitted[0]
		list.addf("no clock fit for %s; for %q, %s", s.outOfAll(len(unfitted)), first.Name, first.Clock.Reason)
	}
}

// warnOfGaps names the first few gaps of the analysed topics, and counts the rest.
func (s *study) warnOfGaps(list *warningList) {
	const named = 3
	var gaps, inGaps int
	for _, t := range s.topics {
		inGaps += t.InGaps
		for _, gap := range t.Gaps {
			gaps++
			if gaps <= named {
				list.addf("%q has a gap from %s, which is left out of the watched time", t.Name, gap)
			}
		}
	}
	if gaps > named {
		list.addf("the topics have %s in all", words.Counted(gaps, "gap"))
	}
	if gaps > 0 {
		list.addf("the clock estimate allows for gaps, the paper's figures do not")
	}
	list.ofRetweetsInGaps(inGaps)
	for _, stated := range s.options.Gaps {
		if len(s.topics) > 0 && !s.hasGapIn(stated) {
			list.addf("the stated gap from %s to %s touches no watched time in an analysed topic's window; "+
				"check its dates and time zone", words.Time(stated.Start), words.Time(stated.End))
		}
	}
}

func (s *study) hasGapIn(interval data.Interval) bool {
	for _, t := range s.topics {
		for _, gap := range t.Gaps {
			if overlap(interval, data.Interval{Start: gap.Start, End: gap.End}) {
				return true
			}
		}
	}
	return false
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
