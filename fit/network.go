package fit

import (
	"errors"
	"fmt"
)

// A Network is a fit of the process that the solver runs, arc by arc.
type Network struct {
	// Basis says what told one arc from the next.
	Basis Basis `json:"basis"`

	// Estimate is r. If TrendTopics is 0, nothing measured it: it is then 1, with
	// the widest bounds.
	Estimate
	// Confidence is the level of every interval here.
	Confidence float64 `json:"confidence"`
	// Topics counts the topics behind the fit, and TrendTopics those of them that
	// have retweets on both sides of a trend time.
	Topics      int `json:"topics"`
	TrendTopics int `json:"trend_topics"`

	// Delay is the law of the delay along one arc before the trend, in hours.
	Delay Law `json:"delay_hours"`
	// SpanHours is how long arcs were typically followed, on the clock before the
	// trend. Past it, Delay is an extrapolation.
	SpanHours float64 `json:"span_hours"`

	// Prob is nil where the data cannot measure it, and NoProb then says why.
	Prob   *ProbRule `json:"prob,omitempty"`
	NoProb string    `json:"no_prob,omitempty"`

	// OutsideShare is the share of retweets that came by no arc of the graph.
	// It is 0 under BasisParents.
	OutsideShare float64 `json:"outside_share"`

	// Nodes and Arcs are the size of the graph. They are 0 under BasisParents.
	Nodes int   `json:"nodes"`
	Arcs  int64 `json:"arcs"`
	// DegreeDigest sums up the nodes' ids and degrees, and so tells graphs of one size apart. It may be empty.
	DegreeDigest string `json:"degree_digest,omitempty"`

	// Check is nil if Prob is, or if there were too few topics to hold some out.
	Check *NetworkCheck `json:"check,omitempty"`

	// Doubts are the signs that the input biased the fit. Every plan repeats them.
	Doubts []string `json:"doubts,omitempty"`

	// Draws are parameters around the fit whose covariance is that of the fit.
	// Where a result varies smoothly with the parameters, its deviation over the
	// draws is its standard error. They are not a random sample.
	Draws []Process `json:"draws,omitempty"`
}

// A Basis is what a [Network] fit knew of the arcs.
type Basis string

// The bases.
const (
	BasisGraph   Basis = "graph"   // who follows whom, and who retweeted
	BasisParents Basis = "parents" // the retweet through which each one was seen
)

// A ProbRule gives the arc from w to v the probability
// min(1, C · indegree(v)^−InExponent · outdegree(w)^−OutExponent).
// Weighted cascade is {1, 1, 0}, and a constant p is {p, 0, 0}.
type ProbRule struct {
	C           float64 `json:"c"`
	InExponent  float64 `json:"in_exponent"`
	OutExponent float64 `json:"out_exponent"`
}

// A Process is one value of the parameters of a [Network] fit.
type Process struct {
	R     float64   `json:"r"`
	Delay Law       `json:"delay_hours"`
	Prob  *ProbRule `json:"prob,omitempty"`
}

// A NetworkCheck compares forecasts of held-out topics with what happened.
type NetworkCheck struct {
	Topics int `json:"topics"`
	// Predicted and Observed are new users, summed over the topics.
	Predicted float64 `json:"predicted"`
	Observed  float64 `json:"observed"`
	// MedianFactor is the median factor, 1 or more, by which a topic's forecast
	// missed its final number of users.
	MedianFactor float64 `json:"median_factor"`
}

// Poor reports whether the model forecast too badly for a plan to rely on: its
// total is off by more than a quarter, or the median topic by more than a factor of 2.
func (c NetworkCheck) Poor() bool {
	return c.Predicted < 0.75*c.Observed || c.Predicted > 1.25*c.Observed || c.MedianFactor > 2
}

// Timing says how unusual the trend times are among their topics' other moments.
// Each is the chance, were they like any other, of a change at least as marked.
type Timing struct {
	PFaster float64 `json:"p_faster"`
	PSlower float64 `json:"p_slower"`
}

func (t Timing) validate() error {
	if !isShare(t.PFaster) || !isShare(t.PSlower) {
		return fmt.Errorf("a p-value must be from 0 to 1, not %v or %v", t.PFaster, t.PSlower)
	}
	return nil
}

func (n *Network) validate() error {
	switch {
	case n.Basis != BasisGraph && n.Basis != BasisParents:
		return fmt.Errorf("the basis must be graph or parents, not %q", n.Basis)
	case !(n.Confidence > 0 && n.Confidence < 1):
		return fmt.Errorf("the confidence must be between 0 and 1, not %v", n.Confidence)
	case n.TrendTopics < 0 || n.Topics < max(n.TrendTopics, 1):
		return fmt.Errorf("there cannot be %d topics, %d of them with a trend", n.Topics, n.TrendTopics)
	case !positive(n.SpanHours):
		return fmt.Errorf(`"span_hours" must be positive, not %v`, n.SpanHours)
	case !isShare(n.OutsideShare):
		return fmt.Errorf(`"outside_share" must be from 0 to 1, not %v`, n.OutsideShare)
	case n.Prob == nil && n.NoProb == "":
		return errors.New(`it must hold "prob", or "no_prob" with the reason`)
	}
	if c := n.Check; c != nil && !(c.Topics > 0 && c.Predicted >= 0 && c.Observed >= 0 && c.MedianFactor >= 1) {
		return errors.New(`"check" needs topics, counts that are not negative, and a median factor of at least 1`)
	}
	for i, draw := range n.Draws {
		if (draw.Prob == nil) != (n.Prob == nil) {
			return fmt.Errorf(`draw %d must hold "prob" exactly if the fit does`, i+1)
		}
		if err := draw.validate(); err != nil {
			return fmt.Errorf("draw %d: %w", i+1, err)
		}
	}
	if err := n.Estimate.validate(); err != nil {
		return err
	}
	return Process{R: n.R, Delay: n.Delay, Prob: n.Prob}.validate()
}

// maxExponent is far beyond any real rule, and is the most that the solver takes.
const maxExponent = 3

func (p Process) validate() error {
	if !positive(p.R) {
		return fmt.Errorf("r must be positive, not %v", p.R)
	}
	inRange := func(exponent float64) bool { return exponent >= -maxExponent && exponent <= maxExponent }
	if r := p.Prob; r != nil && !(positive(r.C) && inRange(r.InExponent) && inRange(r.OutExponent)) {
		return fmt.Errorf(`"prob" needs a positive c, and exponents from %d to %d`, -maxExponent, maxExponent)
	}
	return validateDelay(p.Delay)
}

func validateDelay(l Law) error {
	if l.Family != LogNormal && l.Family != Weibull {
		return fmt.Errorf(`"delay_hours": the family must be lognormal or weibull, not %q`, l.Family)
	}
	if _, err := l.distribution(); err != nil {
		return fmt.Errorf(`"delay_hours": %w`, err)
	}
	return nil
}

func isShare(x float64) bool { return x >= 0 && x <= 1 }
