package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// An Outcome is the verdict in one word.
type Outcome string

// The outcomes. All rest on the clock estimate, whichever estimator gives r.
//
// Supported and Contradicted are the firm ones. They need the change to be tied
// to the trend time: that time must stand out among the topics' other moments,
// a placebo at false trend times must not find the like, and a network fit, if
// there is one, must not rule the change out.
const (
	Supported    Outcome = "supported"    // r is above 1, and the change is tied to the trend time
	Contradicted Outcome = "contradicted" // r is below 1, and the change is tied to the trend time
	Doubtful     Outcome = "doubtful"     // r differs from 1, either way, but is not tied to the trend time
	Inconclusive Outcome = "inconclusive" // the interval for r includes 1
	Untested     Outcome = "untested"     // there is no clock fit
)

// A Verdict says whether topics spread faster once they trend.
type Verdict struct {
	Outcome Outcome `json:"outcome"`
	// Text is three sentences: the finding, its size, and the doubts.
	Text string `json:"text"`
}

// Limits past which the verdict names a doubt.
const (
	fewTopics     = 10
	poorDistance  = 0.05
	placeboDrift  = 1.1
	manyTopics    = 0.2 // of the topics
	littleWatched = 0.5 // of the window, on average over the topics
)

func (s *study) verdict() Verdict {
	outcome := s.outcome()
	if outcome == Untested {
		return Verdict{Outcome: outcome, Text: s.untested()}
	}
	text := fmt.Sprintf("%s %s. %s. %s.", s.theData(), s.finding(outcome), s.size(outcome), s.caveat(outcome))
	return Verdict{Outcome: outcome, Text: text}
}

func (s *study) outcome() Outcome {
	if s.clock == nil {
		return Untested
	}
	rate, placebo := s.clock.Rate, s.clock.Placebo
	placeboAgrees := placebo != nil && !placebo.Doubt
	switch {
	case rate.Low <= 1 && rate.High >= 1:
		return Inconclusive
	case !s.standsOut() || !placeboAgrees || s.arcsDisagree():
		return Doubtful
	case rate.R > 1:
		return Supported
	}
	return Contradicted
}

// arcRate returns the network fit's r, if it has one with an interval.
func (s *study) arcRate() (rate fit.Estimate, measured bool) {
	n := s.network.Fit
	if n == nil || n.Estimate == fit.Unbounded(n.R) {
		return fit.Estimate{}, false
	}
	return n.Estimate, true
}

// arcsDisagree reports whether the network fit finds no change the clock estimate's
// way, and is precise enough to rule that estimate out. The clock estimate can take
// shallower cascades, or a burst from outside, for a change of speed.
func (s *study) arcsDisagree() bool {
	arcs, measured := s.arcRate()
	clock := s.clock.Rate.R
	if clock > 1 {
		return measured && arcs.Low <= 1 && arcs.High < clock
	}
	return measured && arcs.High >= 1 && arcs.Low > clock
}

// timingP is the timing test's p-value for a change in the direction of r.
func (s *study) timingP() float64 {
	if s.clock.Rate.R > 1 {
		return s.timing.PFaster
	}
	return s.timing.PSlower
}

func (s *study) standsOut() bool { return s.timing != nil && s.timingP() <= s.options.Alpha }

func (s *study) theData() string {
	if s.synthetic {
		return "These synthetic data"
	}
	return "The data"
}

func (s *study) finding(outcome Outcome) string {
	claim := "topics spread faster once they trend"
	if s.clock.Rate.Topics == 1 {
		claim = "this topic spread faster once it trended"
	}
	switch outcome {
	case Supported:
		return "support the hypothesis that " + claim
	case Contradicted:
		return "contradict the hypothesis that " + claim
	case Inconclusive:
		return "do not establish that " + claim
	}
	change := "speed-up"
	if s.clock.Rate.R < 1 {
		change = "slow-down"
	}
	return "show a " + change + " at the trend time, but not that it is tied to trending"
}

func (s *study) size(outcome Outcome) string {
	rate := s.clock.Rate
	subject := "Its"
	if rate.Topics > 1 {
		subject = "Across " + words.Counted(rate.Topics, "topic") + ", the typical"
	}
	text := fmt.Sprintf("%s rate after the trend is %s times the rate before (%s)",
		subject, words.Number(rate.R), words.Interval(rate.Confidence, rate.Low, rate.High))
	if s.options.Estimator == fit.EstimatorRatio {
		text += " by the clock estimate"
	}
	if outcome == Inconclusive {
		text += ", so there may be no change at all"
	}
	if arcs, measured := s.arcRate(); measured {
		text += fmt.Sprintf("; on single arcs, which is what a plan uses, it is %s (%s to %s)",
			words.Number(arcs.R), words.Number(arcs.Low), words.Number(arcs.High))
	}
	return text
}

// caveat is the last sentence. It names what weakens the result, if anything does.
func (s *study) caveat(outcome Outcome) string {
	doubts := append(s.doubtsOfTheTime(outcome), s.doubtsOfTheData()...)
	if last := len(doubts) - 1; last > 0 {
		doubts[last] = "and " + doubts[last]
	}
	if len(doubts) > 0 {
		return "Take care: " + strings.Join(doubts, ", ")
	}
	placebo := words.Number(s.clock.Placebo.R)
	if outcome == Inconclusive {
		return "The same fit at false trend times gives " + placebo
	}
	return fmt.Sprintf("The trend time stands out among other moments (%s) and the same fit at false trend times "+
		"gives %s, so the change is tied to the trend time, though its cause may be the event behind the trend",
		words.P(s.timingP()), placebo)
}

// doubtsOfTheTime lists the signs that a change is not tied to the trend time.
func (s *study) doubtsOfTheTime(outcome Outcome) []string {
	var doubts []string
	switch {
	case outcome == Inconclusive: // no change is claimed
	case s.timing == nil:
		doubts = append(doubts, "the trend time could not be compared with other moments")
	case s.leastTimingP > s.options.Alpha:
		doubts = append(doubts, fmt.Sprintf("there are too few other moments for the trend time to stand out "+
			"at the level %s (%s)", words.Number(s.options.Alpha), words.P(s.timingP())))
	case !s.standsOut():
		doubts = append(doubts, "the trend time does not stand out among other moments ("+words.P(s.timingP())+")")
	}

	if outcome != Inconclusive && s.arcsDisagree() {
		doubts = append(doubts, "the fit of single arcs does not find that change")
	}
	if n := s.trendsInGaps(); s.many(n) {
		doubts = append(doubts, "the trend time of "+words.Counted(n, "topic")+" falls in a gap")
	}

	placebo := s.clock.Placebo
	if placebo == nil {
		return append(doubts, "no placebo could be fitted")
	}
	significant := placebo.Low > 1 || placebo.High < 1
	sizeable := math.Abs(math.Log(placebo.R)) > math.Log(placeboDrift)
	itsRate := " (r = " + words.Number(placebo.R) + ")"
	switch {
	case placebo.Doubt:
		doubts = append(doubts,
			"the change cannot be clearly told apart from what a placebo finds at false trend times"+itsRate)
	case significant && sizeable:
		doubts = append(doubts, "a placebo at false trend times also finds a change"+itsRate)
	}
	return doubts
}

func (s *study) many(topics int) bool { return float64(topics) > manyTopics*float64(len(s.topics)) }

// trendsInGaps counts the topics whose trend time is in a gap, where a change at
// any other moment of that gap would look much the same.
func (s *study) trendsInGaps() int {
	n := 0
	for _, t := range s.topics {
		holdsTrend := func(g findings.Gap) bool { return !t.TrendTime.Before(g.Start) && t.TrendTime.Before(g.End) }
		if slices.ContainsFunc(t.Gaps, holdsTrend) {
			n++
		}
	}
	return n
}

// doubtsOfTheData lists what else weakens the clock estimate.
func (s *study) doubtsOfTheData() []string {
	var doubts []string
	if d := s.clock.Delays[0].Distance; d > poorDistance {
		doubts = append(doubts, "the delay law fits loosely (off by up to "+words.Percent(d)+" of retweets)")
	}
	if little := s.littleWatched(); little != "" {
		doubts = append(doubts, little)
	}
	fitted := s.clock.Rate.Topics
	if unfitted := len(s.topics) - fitted; s.many(unfitted) {
		doubts = append(doubts, words.Counted(unfitted, "topic")+" could not be fitted")
	}
	switch {
	case fitted == 1:
		doubts = append(doubts, "one topic says little about others")
	case fitted < fewTopics:
		doubts = append(doubts, words.Counted(fitted, "topic")+" are few")
	}
	if s.options.Estimator == fit.EstimatorRatio {
		doubts = append(doubts, "the solver gets the paper's ratio ("+words.Number(s.paper.Rate.R)+
			"), which this verdict does not test")
	}
	return doubts
}

// littleWatched says how much of the window was watched, if that is little.
func (s *study) littleWatched() string {
	var mean float64
	for _, t := range s.topics {
		mean += t.Watched / float64(len(s.topics))
	}
	if mean >= littleWatched {
		return ""
	}
	return "only " + words.Percent(mean) + " of the window was watched"
}

func (s *study) untested() string {
	why := s.theData() + " cannot test the hypothesis, as no topic has a clock fit"
	if s.options.PaperOnly {
		why = s.theData() + " were put to the paper's tests only"
	}
	paper := fmt.Sprintf("The paper's tests call %s significantly faster", s.outOfAll(s.paper.Faster))
	if s.paper.Faster > 0 {
		paper += ", with a median ratio of mean delays of " + words.Number(s.paper.Rate.R)
	}
	caveat := "Those tests can find a speed-up where there is none, and miss a real one, " +
		"so they do not settle the question"
	if little := s.littleWatched(); little != "" {
		caveat += "; and " + little
	}
	return why + ". " + paper + ". " + caveat + "."
}
