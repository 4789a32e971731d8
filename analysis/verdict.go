package analysis

import (
	"fmt"
	"math"
	"strings"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
)

// An Outcome is the verdict in one word.
type Outcome string

// The outcomes. All rest on the clock estimate, whichever estimator gives r.
const (
	Supported    Outcome = "supported"    // r is above 1, and above its placebo
	Doubtful     Outcome = "doubtful"     // r is above 1, but the placebo does not back it
	Inconclusive Outcome = "inconclusive" // the interval includes 1
	Contradicted Outcome = "contradicted" // r is below 1
	Untested     Outcome = "untested"     // there is no clock fit
)

// A Verdict says whether topics spread faster once they trend.
type Verdict struct {
	Outcome Outcome `json:"outcome"`
	// Text is up to three sentences: the finding, its size, and the doubts.
	Text string `json:"text"`
}

// Limits past which the verdict names a doubt.
const (
	fewTopics    = 10
	poorDistance = 0.05
	placeboDrift = 1.1
)

func (s *study) verdict() Verdict {
	if s.clock == nil {
		return Verdict{Outcome: Untested, Text: s.untested()}
	}
	c := s.clock
	claim := "topics spread faster once they trend"
	subject := "Across " + words.Counted(c.Rate.Topics, "topic") + ", the typical"
	if c.Rate.Topics == 1 {
		claim, subject = "this topic spread faster once it trended", "Its"
	}
	outcome, finding := Supported, "support the hypothesis that "+claim
	switch {
	case c.Rate.High < 1:
		outcome, finding = Contradicted, "contradict the hypothesis that "+claim
	case c.Rate.Low <= 1:
		outcome, finding = Inconclusive, "do not establish that "+claim
	case c.Placebo == nil || c.Placebo.Doubt:
		outcome, finding = Doubtful, "show a speed-up at the trend time, but not that it is tied to trending"
	}
	size := fmt.Sprintf("%s rate after the trend is %s times the rate before (%s)",
		subject, words.Number(c.Rate.R), words.Interval(c.Rate.Confidence, c.Rate.Low, c.Rate.High))
	if s.options.Estimator != fit.EstimatorClock {
		size += " by the clock estimate"
	}
	if outcome == Inconclusive {
		size += ", so there may be no change at all"
	}
	text := fmt.Sprintf("%s %s. %s. %s.", s.theData(), finding, size, s.doubts(outcome))
	return Verdict{Outcome: outcome, Text: text}
}

func (s *study) theData() string {
	if s.synthetic {
		return "These synthetic data"
	}
	return "The data"
}

func (s *study) untested() string {
	paper := fmt.Sprintf("The paper's tests call %s of %s significantly faster",
		words.Count(s.paper.Faster), words.Counted(len(s.topics), "topic"))
	if s.paper.Faster > 0 {
		paper += ", with a median ratio of mean delays of " + words.Number(s.paper.Rate.R)
	}
	why := s.theData() + " cannot test the hypothesis, as no topic has a clock fit"
	if s.options.PaperOnly {
		why = s.theData() + " were put to the paper's tests only"
	}
	return why + ". " + paper + ". " +
		"Those tests can find a speed-up where there is none, and miss a real one, so they do not settle the question."
}

// doubts returns one sentence on what weakens the clock estimate.
func (s *study) doubts(outcome Outcome) string {
	c := s.clock
	var doubts []string
	switch p := c.Placebo; {
	case p == nil:
		doubts = append(doubts, "no placebo could be fitted")
	case p.Doubt:
		doubts = append(doubts, "the change cannot be clearly told apart from what a placebo finds "+
			"at false trend times (r = "+words.Number(p.R)+")")
	case (p.Low > 1 || p.High < 1) && math.Abs(math.Log(p.R)) > math.Log(placeboDrift):
		doubts = append(doubts, "a placebo at false trend times also finds a change (r = "+words.Number(p.R)+")")
	}
	if d := c.Delays[0].Distance; d > poorDistance {
		doubts = append(doubts, "the delay law fits loosely (off by up to "+words.Percent(d)+" of retweets)")
	}
	if missing := len(s.topics) - c.Rate.Topics; 5*missing > len(s.topics) {
		doubts = append(doubts, words.Counted(missing, "topic")+" could not be fitted")
	}
	switch n := c.Rate.Topics; {
	case n == 1:
		doubts = append(doubts, "one topic says little about others")
	case n < fewTopics:
		doubts = append(doubts, words.Counted(n, "topic")+" are few")
	}
	if len(doubts) == 0 {
		placebo := "The same fit at false trend times gives " + words.Number(c.Placebo.R)
		if outcome == Inconclusive {
			return placebo
		}
		return placebo + ", so the change is tied to the trend time, though its cause may be the event behind the trend"
	}
	if last := len(doubts) - 1; last > 0 {
		doubts[last] = "and " + doubts[last]
	}
	return "Take care: " + strings.Join(doubts, ", ")
}
