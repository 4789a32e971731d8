package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// postIntervals is the number of equal shares into which a topic's posts are cut by time.
const postIntervals = 16

// A TypicalTopic says enough of the observed topics to simulate others like them,
// and what the clock estimator made of them. It describes the posts that were
// retweeted, since no others are seen. Its times are hours from the trend.
type TypicalTopic struct {
	Topics int `json:"topics"` // behind it

	// The rest of this group are medians over the topics.
	Posts    float64 `json:"posts"`
	Retweets float64 `json:"retweets"`
	// PostHours are evenly spaced quantiles of the posts' times, from the first to the last.
	PostHours []float64 `json:"post_hours"`
	// WatchedShare of the time from FromHour to ToHour was watched.
	FromHour          float64 `json:"from_hour"`
	ToHour            float64 `json:"to_hour"`
	WatchedShare      float64 `json:"watched_share"`
	ResolutionSeconds float64 `json:"resolution_seconds"`

	// Fits holds each family that converged for at least half of the topics.
	Fits []TypicalFit `json:"fits"`
	// WeibullLead is the Weibull's log-likelihood less the log-normal's, per
	// retweet, as a trimmed mean over the topics.
	WeibullLead float64 `json:"weibull_lead"`
}

// A TypicalFit sums up the topics' clock fits under one family.
type TypicalFit struct {
	// R is pooled as by [Pool].
	R float64 `json:"r"`
	// Delay has the trimmed means of the logarithms of the topics' parameters.
	Delay Law `json:"delay_hours"`
	// Covariance is that of these estimates' logarithms: of r, the scale and the shape.
	Covariance [3][3]float64 `json:"covariance"`
}

// An Outline is the little that [NewTypicalTopic] needs to keep of a topic.
type Outline struct {
	clock        ClockFit
	postHours    [postIntervals + 1]float64
	from, to     float64
	watchedShare float64
	resolution   float64 // in seconds
}

// Outline describes a topic for which [Clock] returned the given fit.
func (t Topic) Outline(clock ClockFit) Outline {
	t = t.usable()
	o := Outline{clock: clock, resolution: t.Resolution.Seconds()}
	if len(t.Retweets) == 0 {
		return o
	}
	var posted []float64 // in order
	for i, rt := range t.Retweets {
		if i == 0 || rt.Posted != t.Retweets[i-1].Posted || rt.Post != t.Retweets[i-1].Post {
			posted = append(posted, hours(rt.Posted))
		}
	}
	for i := range o.postHours {
		o.postHours[i] = quantileOfSorted(posted, float64(i)/postIntervals)
	}
	o.from, o.to = hours(t.Watched[0].From), hours(t.Watched[len(t.Watched)-1].To)
	var watched float64
	for _, span := range t.Watched {
		watched += hours(span.To) - hours(span.From)
	}
	o.watchedShare = min(watched/(o.to-o.from), 1)
	return o
}

// NewTypicalTopic sums topics up. It returns nil if no family converged for half
// of them, or if there are none.
func NewTypicalTopic(topics []Outline) *TypicalTopic {
	t := &TypicalTopic{Topics: len(topics)}
	for _, family := range []Family{LogNormal, Weibull} {
		if f, ok := typicalFit(topics, family); ok {
			t.Fits = append(t.Fits, f)
		}
	}
	if t.Fits == nil {
		return nil
	}
	sorted := func(of func(Outline) float64) []float64 {
		values := make([]float64, len(topics))
		for i, o := range topics {
			values[i] = of(o)
		}
		slices.Sort(values)
		return values
	}
	median := func(of func(Outline) float64) float64 { return quantileOfSorted(sorted(of), 0.5) }

	t.Posts = median(func(o Outline) float64 { return float64(o.clock.Posts) })
	t.Retweets = median(func(o Outline) float64 { return float64(o.clock.Retweets) })
	for i := range postIntervals + 1 {
		t.PostHours = append(t.PostHours, median(func(o Outline) float64 { return o.postHours[i] }))
	}
	t.FromHour = median(func(o Outline) float64 { return o.from })
	t.ToHour = median(func(o Outline) float64 { return o.to })
	t.WatchedShare = median(func(o Outline) float64 { return o.watchedShare })
	t.ResolutionSeconds = median(func(o Outline) float64 { return o.resolution })
	t.WeibullLead, _ = trim(sorted(Outline.weibullLead))
	return t
}

func (o Outline) under(family Family) FamilyFit {
	for _, f := range o.clock.Families {
		if f.Delay.Family == family {
			return f
		}
	}
	return FamilyFit{}
}

func (o Outline) weibullLead() float64 {
	return (o.under(Weibull).LogLik - o.under(LogNormal).LogLik) / float64(max(o.clock.Retweets, 1))
}

func typicalFit(topics []Outline, family Family) (_ TypicalFit, ok bool) {
	var rates []Measurement
	var logs [3][]float64 // of r, the scale and the shape
	for _, o := range topics {
		f := o.under(family)
		if !f.Converged {
			continue
		}
		for i, value := range [3]float64{f.R, f.Delay.Scale, f.Delay.Shape} {
			logs[i] = append(logs[i], math.Log(value))
		}
		rates = append(rates, Measurement{LogR: math.Log(f.R), Variance: o.clock.Variance, DF: o.clock.DF})
	}
	pooled, err := Pool(rates)
	if err != nil || 2*len(rates) < len(topics) {
		return TypicalFit{}, false
	}
	var means [3]float64
	var influence [3][]float64
	for i, values := range logs {
		means[i], influence[i] = trim(values)
	}
	f := TypicalFit{
		R:     math.Exp(pooled.LogR),
		Delay: Law{Family: family, Scale: math.Exp(means[1]), Shape: math.Exp(means[2])},
	}
	if n := len(rates); n > 1 {
		for i := range 3 {
			for j := range i + 1 {
				f.Covariance[i][j] = stat.Covariance(influence[i], influence[j], nil) / float64(n)
				f.Covariance[j][i] = f.Covariance[i][j]
			}
		}
	}
	f.Covariance[0][0] = max(f.Covariance[0][0], pooled.Variance)
	return f, true
}

// trim returns the mean of values without the fifth at each end. It also returns
// them winsorised, and stretched so that the variance of their plain mean is
// the trimmed mean's (Tukey and McLaughlin).
func trim(values []float64) (mean float64, influence []float64) {
	cut := len(values) / 5
	kept := slices.Sorted(slices.Values(values))[cut : len(values)-cut]
	stretch := float64(len(values)) / float64(len(kept))
	for _, v := range values {
		influence = append(influence, stretch*min(max(v, kept[0]), kept[len(kept)-1]))
	}
	return stat.Mean(kept, nil), influence
}

// quantileOfSorted interpolates between the two nearest values.
func quantileOfSorted(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return below + part*(above-below)
}

// What a valid TypicalTopic stays within, so that its times fit a time.Duration.
const (
	maxTypicalHours     = 1e6
	maxTypicalQuantiles = 1000
)

func (t *TypicalTopic) validate() error {
	outOfRange := func(hour float64) bool { return !(math.Abs(hour) <= maxTypicalHours) }
	enoughQuantiles := len(t.PostHours) >= 2 && len(t.PostHours) <= maxTypicalQuantiles
	switch {
	case t.Topics < 1 || !positive(t.Posts) || !positive(t.Retweets):
		return errors.New(`"topics", "posts" and "retweets" must be positive`)
	case !enoughQuantiles || !slices.IsSorted(t.PostHours) || slices.ContainsFunc(t.PostHours, outOfRange):
		return fmt.Errorf(`"post_hours" must list 2 to %d times in order`, maxTypicalQuantiles)
	case outOfRange(t.FromHour) || outOfRange(t.ToHour) || t.FromHour >= t.ToHour:
		return errors.New(`"from_hour" must be a time before "to_hour"`)
	case !(t.WatchedShare > 0 && t.WatchedShare <= 1):
		return fmt.Errorf(`"watched_share" must be above 0 and at most 1, not %v`, t.WatchedShare)
	case !positive(t.ResolutionSeconds) || outOfRange(t.ResolutionSeconds/3600):
		return fmt.Errorf(`"resolution_seconds" cannot be %v`, t.ResolutionSeconds)
	case len(t.Fits) == 0 || !finite(t.WeibullLead):
		return errors.New(`it needs "fits", and a finite "weibull_lead"`)
	}
	for _, f := range t.Fits {
		if err := f.validate(); err != nil {
			return fmt.Errorf(`"fits": %w`, err)
		}
	}
	return nil
}

func (f TypicalFit) validate() error {
	if !positive(f.R) {
		return fmt.Errorf("r must be positive, not %v", f.R)
	}
	// A covariance may be singular, so it is tested with a little added to its diagonal.
	const slack = 1e-9
	covariance := mat.NewSymDense(3, nil)
	symmetric := true
	for i, row := range f.Covariance {
		for j, value := range row {
			symmetric = symmetric && value == f.Covariance[j][i]
			covariance.SetSym(i, j, value)
		}
		covariance.SetSym(i, i, row[i]+slack)
	}
	if !symmetric || !new(mat.Cholesky).Factorize(covariance) {
		return errors.New(`"covariance" must be symmetric and positive semi-definite`)
	}
	return validateDelay(f.Delay)
}
