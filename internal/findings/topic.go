package findings

import "time"

// Counts identifies a topic and counts its retweets in the window.
type Counts struct {
	Name      string    `json:"topic"`
	TrendTime time.Time `json:"trend_time,omitzero"` // zero if it has none
	Synthetic bool      `json:"synthetic,omitempty"`
	Before    int       `json:"n_before"`
	After     int       `json:"n_after"`
	// Negative counts the retweets dated before their originals, which are left out.
	Negative int `json:"n_negative"`
	// InGaps counts the retweets inside stated gaps, which are left out too.
	InGaps int `json:"n_in_gaps,omitempty"`
	// Gaps are those that touch the window.
	Gaps []Gap `json:"gaps,omitempty"`
	// Dates covers all the topic's retweets, in the window or not.
	Dates Dates `json:"dates,omitzero"`
}

// Retweets counts both sides of the trend.
func (c Counts) Retweets() int { return c.Before + c.After }

// Skipped is a topic that was not analysed.
type Skipped struct {
	Counts
	Reason string `json:"reason"`
}

// A Topic is the analysis of one topic. Each Q within it is the p-value beside
// it, adjusted for the false discovery rate over all topics.
type Topic struct {
	Counts
	// Watched is the share of the window that was observed.
	Watched    float64 `json:"watched"`
	MeanBefore float64 `json:"mean_before_s"`
	MeanAfter  float64 `json:"mean_after_s"`
	Ratio      float64 `json:"ratio"`
	Class      string  `json:"class"` // a stats.Class
	KS         KS      `json:"ks"`
	Welch      Welch   `json:"welch"`
	Clock      Clock   `json:"clock,omitzero"`
	Placebo    Placebo `json:"placebo,omitzero"`
	// Timing is nil if the topic has no clock fit, or no other time to compare with.
	Timing *Timing `json:"timing,omitempty"`
}

// Timing ranks a topic's trend time among its candidate times. Each p is the
// share of them, the trend time included, with at least as marked a change.
type Timing struct {
	PFaster    float64 `json:"p_faster"`
	PSlower    float64 `json:"p_slower"`
	Candidates int     `json:"candidates"`
	// Profile has each candidate, in order.
	Profile []Candidate `json:"-"`
}

// A Candidate is the clock fit at one time, in hours from the trend time. Z is
// the signed root of its likelihood ratio against r = 1.
type Candidate struct{ Hours, R, Z float64 }

// KS is the Kolmogorov–Smirnov test of the delays before against those after.
type KS struct {
	D     float64 `json:"d"`
	P     float64 `json:"p"`
	Exact bool    `json:"exact"`
	Q     float64 `json:"q"`
}

// Welch is Welch's t-test of the same delays.
type Welch struct {
	T  float64 `json:"t"`
	DF float64 `json:"df"`
	P  float64 `json:"p"`
	Q  float64 `json:"q"`
}

// An Estimate is r with its confidence interval. It converts to and from a fit.Estimate.
type Estimate struct {
	R    float64 `json:"r"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Clock is a topic's clock estimate, or else the reason why it has none.
type Clock struct {
	*ClockEstimate
	Reason string `json:"reason,omitempty"`
}

// A ClockEstimate is a topic's r under its better delay family.
type ClockEstimate struct {
	Estimate
	Family string  `json:"family"` // a fit.Family
	P      float64 `json:"p"`
	Q      float64 `json:"q"`
	// SE is the standard error of log r, with DF degrees of freedom.
	SE         float64 `json:"se_log_r"`
	DF         float64 `json:"df"`
	Retweets   int     `json:"n"`
	Posts      int     `json:"posts"`
	Resolution float64 `json:"resolution_s"`
	// A family's fit is nil if it did not converge. Best is the one that Family names.
	LogNormal *FamilyFit `json:"lognormal,omitempty"`
	Weibull   *FamilyFit `json:"weibull,omitempty"`
	Best      *FamilyFit `json:"-"`
}

// A FamilyFit is the clock model fitted with one family of delay laws.
type FamilyFit struct {
	R        float64 `json:"r"`
	Shape    float64 `json:"shape"`
	Scale    float64 `json:"scale_hours"`
	LogLik   float64 `json:"loglik_hours"`
	Distance float64 `json:"distance"`
}

// Placebo is a topic's fit at a false trend time, or else the reason why it has none.
type Placebo struct {
	*PlaceboEstimate
	Reason string `json:"reason,omitempty"`
}

// A PlaceboEstimate is r at a false trend time.
type PlaceboEstimate struct {
	Estimate
	// At is the false time, in hours from the real one.
	At float64 `json:"at_hours"`
}

// A Detail is what the figures of one topic show.
type Detail struct {
	// Volume covers the watched parts of the window, in order.
	Volume []Volume
	// Delays is a list of delays in hours, and the curves give the share of
	// retweets up to each. With a clock fit they cover the retweets that it used.
	// Without one they cover all, and have no expected shares.
	Delays                  []float64
	BeforeCurve, AfterCurve DelayCurve
}

// A Volume is the rate of retweets between two times, in hours from the trend.
type Volume struct{ From, To, PerHour float64 }

// A DelayCurve converts to and from a fit.DelayCurve.
type DelayCurve struct{ Observed, Expected []float64 }
