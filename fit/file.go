package fit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimator names a way of getting r from retweets.
type Estimator string

// The estimators.
const (
	// EstimatorClock pools the topics' [Clock] fits. It estimates the model's r.
	EstimatorClock Estimator = "clock"
	// EstimatorRatio is the median of the paper's ratio of mean delays, over the
	// topics that the paper's tests call significantly faster.
	EstimatorRatio Estimator = "ratio"
)

// A File is what an analysis hands to the solver.
type File struct {
	// Synthetic is set when any of the retweets were generated, not observed.
	Synthetic bool `json:"synthetic"`
	// Rate is the typical r. It may be below 1.
	Rate Rate `json:"rate"`
	// Delay is the pooled law of the delay from a post to its retweet before the
	// trend, in hours: log-normal or Weibull. That delay spans a whole path, so it
	// is not an arc's. It is nil when no topic had a clock fit.
	Delay *Law `json:"delay_hours,omitempty"`
	// NewTopic is the distribution of r for a topic not yet seen. It is nil
	// when there were too few topics to tell.
	NewTopic *Forecast `json:"new_topic,omitempty"`
	// Placebo is nil when no topic had a placebo fit.
	Placebo *PlaceboCheck `json:"placebo,omitempty"`
	// Verdict is the analysis's conclusion in a few plain sentences.
	Verdict string `json:"verdict,omitempty"`

	// The rest is absent from a file of version 1.

	// Conclusion is the verdict in a word, such as "supported". It is empty where
	// the analysis gave none.
	Conclusion string `json:"conclusion,omitempty"`
	// Timing is nil when no topic's trend time could be compared with others.
	Timing *Timing `json:"timing,omitempty"`
	// Network is nil when neither a graph nor parents told the arcs apart.
	Network *Network `json:"network,omitempty"`
	// Typical lets the solver match Delay on a graph. It is nil when too few topics had a clock fit.
	Typical *TypicalTopic `json:"typical_topic,omitempty"`
}

// An Estimate is a rate increase with its confidence interval.
type Estimate struct {
	R    float64 `json:"r"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// A Rate is the typical rate increase over a set of topics.
type Rate struct {
	Estimator Estimator `json:"estimator"`
	Estimate
	// Confidence is the level of the interval. With few topics the ratio
	// estimator cannot reach the level asked for. At 0 there is no interval, and
	// Low and High are the widest bounds, 1e-6 and 1e6.
	Confidence float64 `json:"confidence"`
	// Topics counts the topics behind the estimate. With none, R is 1.
	Topics int `json:"topics"`
}

// Unbounded returns r with the widest bounds, for when there is no interval.
func Unbounded(r float64) Estimate {
	return Estimate{R: r, Low: min(r, 1/maxRate), High: max(r, maxRate)}
}

// A PlaceboCheck compares the clock estimate with the same fit made at false
// trend times, over the topics that have both.
type PlaceboCheck struct {
	// Estimate is the typical r at the false times. Under the model it is 1.
	Estimate
	// Contrast is the typical ratio of a topic's r to its placebo's.
	Contrast Estimate `json:"contrast"`
	Topics   int      `json:"topics"`
	// Doubt is set when the change at the trend time does not clearly stand out
	// from the change at the false times; see [CheckPlacebo].
	Doubt bool `json:"doubt"`
}

// A Forecast is the distribution of r for a new topic. Exactly one of its
// fields is set.
type Forecast struct {
	// LogT comes from the clock estimator's random-effects model.
	LogT *LogT `json:"log_t,omitempty"`
	// Law is the law that best fits the paper's ratios.
	Law *Law `json:"law,omitempty"`
}

// LogT is the law of exp(Location + Scale·T), where T is Student's t with DF
// degrees of freedom.
type LogT struct {
	Location float64 `json:"location"`
	Scale    float64 `json:"scale"`
	DF       float64 `json:"df"`
}

// maxRate bounds the rates that fits and forecasts report.
const maxRate = 1e6

// Quantile returns the r below which the share p of new topics is expected to
// fall; at a uniform random p it draws an r. The result is kept within
// [1e-6, 1e6], because the tails are very long when topics are few. It is NaN
// if p is outside [0, 1] or the forecast is not valid.
func (f Forecast) Quantile(p float64) float64 {
	var r float64
	switch {
	case f.validate() != nil || !(p >= 0 && p <= 1):
		return math.NaN()
	case f.Law != nil:
		r = f.Law.Quantile(p)
	default:
		const edge = 1e-15 // keeps t finite, so that a scale of 0 gives no NaN
		t := distuv.StudentsT{Sigma: 1, Nu: f.LogT.DF}.Quantile(min(max(p, edge), 1-edge))
		r = math.Exp(f.LogT.Location + f.LogT.Scale*t)
	}
	return min(max(r, 1/maxRate), maxRate)
}

func (f Forecast) validate() error {
	switch {
	case (f.LogT == nil) == (f.Law == nil):
		return errors.New(`it must hold either "log_t" or "law"`)
	case f.Law != nil:
		_, err := f.Law.distribution()
		return err
	case !finite(f.LogT.Location) || !finite(f.LogT.Scale) || f.LogT.Scale < 0 || !(f.LogT.DF >= 1 && f.LogT.DF <= 1e9):
		return errors.New(`"log_t" needs a scale of at least 0 and a df from 1 to 1e9`)
	}
	return nil
}

func (e Estimate) validate() error {
	if !positive(e.Low) || !positive(e.High) || !(e.Low <= e.R && e.R <= e.High) {
		return fmt.Errorf("it needs 0 < low ≤ r ≤ high, but has low %v, r %v and high %v", e.Low, e.R, e.High)
	}
	return nil
}

func (r Rate) validate() error {
	switch {
	case r.Estimator != EstimatorClock && r.Estimator != EstimatorRatio:
		return fmt.Errorf("the estimator must be clock or ratio, not %q", r.Estimator)
	case !(r.Confidence >= 0 && r.Confidence < 1):
		return fmt.Errorf("the confidence must be at least 0 and below 1, not %v", r.Confidence)
	case r.Topics < 0:
		return fmt.Errorf("the number of topics cannot be %d", r.Topics)
	}
	return r.Estimate.validate()
}

func (f *File) validate() error {
	if err := f.Rate.validate(); err != nil {
		return fmt.Errorf(`"rate": %w`, err)
	}
	if f.Delay != nil {
		if err := validateDelay(*f.Delay); err != nil {
			return err
		}
	}
	if f.Timing != nil {
		if err := f.Timing.validate(); err != nil {
			return fmt.Errorf(`"timing": %w`, err)
		}
	}
	if f.Network != nil {
		if err := f.Network.validate(); err != nil {
			return fmt.Errorf(`"network": %w`, err)
		}
	}
	if f.Typical != nil {
		if err := f.Typical.validate(); err != nil {
			return fmt.Errorf(`"typical_topic": %w`, err)
		}
	}
	if f.NewTopic != nil {
		if err := f.NewTopic.validate(); err != nil {
			return fmt.Errorf(`"new_topic": %w`, err)
		}
	}
	if f.Placebo != nil {
		if err := errors.Join(f.Placebo.validate(), f.Placebo.Contrast.validate()); err != nil {
			return fmt.Errorf(`"placebo": %w`, err)
		}
	}
	return nil
}
