package analysis

import (
	"context"
	"errors"

	"github.com/tapdip/tapdip/analysis/internal/timing"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/stats"
)

// summarise adjusts the topics' p-values, and fills in what spans all topics.
func (s *study) summarise(ctx context.Context) (err error) {
	s.adjustForFalseDiscoveries()
	s.combineTimings()
	if s.paper, err = s.summarisePaper(ctx); err != nil {
		return err
	}
	s.clock, err = s.summariseClock()
	return err
}

// fitted returns the topics that have a clock fit.
func (s *study) fitted() []*topic {
	var fitted []*topic
	for i := range s.topics {
		if t := &s.topics[i]; t.hasClock() {
			fitted = append(fitted, t)
		}
	}
	return fitted
}

// adjustForFalseDiscoveries sets each test's q-values, across the topics.
func (s *study) adjustForFalseDiscoveries() {
	var ks, welch, clock []float64
	for _, t := range s.topics {
		ks = append(ks, t.KS.P)
		welch = append(welch, t.Welch.P)
	}
	ks, welch = stats.AdjustFDR(ks), stats.AdjustFDR(welch)
	for i := range s.topics {
		s.topics[i].KS.Q, s.topics[i].Welch.Q = ks[i], welch[i]
	}

	fitted := s.fitted()
	for _, t := range fitted {
		clock = append(clock, t.Clock.P)
	}
	for i, q := range stats.AdjustFDR(clock) {
		fitted[i].Clock.Q = q
	}
}

// combineTimings joins the topics' timing tests into one.
func (s *study) combineTimings() {
	var profiles []timing.Profile
	s.leastTimingP = 1
	for _, t := range s.topics {
		if t.Timing != nil {
			profiles = append(profiles, t.profile)
			s.leastTimingP /= float64(len(t.profile))
		}
	}
	if len(profiles) > 0 {
		s.timing = new(fit.Timing)
		s.timing.PFaster, s.timing.PSlower = timing.Test(profiles)
	}
}

func (s *study) summarisePaper(ctx context.Context) (PaperSummary, error) {
	paper := PaperSummary{Laws: []fit.LawFit{}}
	var ratios []float64 // of the topics that the paper calls significantly faster
	inClass := map[stats.Class]int{}
	for _, t := range s.topics {
		class := stats.Class(t.Class)
		inClass[class]++
		if class.DelayFell() {
			paper.DelayFell++
		}
		if class != stats.Faster {
			continue
		}
		ratios = append(ratios, t.Ratio)
		if max(t.KS.Q, t.Welch.Q) < s.options.Alpha {
			paper.FasterAdjusted++
		}
	}
	paper.Faster = len(ratios)
	for _, class := range stats.Classes() {
		paper.Classes = append(paper.Classes, ClassCount{Class: class, Topics: inClass[class]})
	}

	var err error
	if paper.Rate, err = medianRatio(ratios, s.options.confidence()); err != nil {
		return paper, err
	}
	if len(ratios) >= findings.MinLawTopics {
		laws, err := fit.CompareLaws(ctx, ratios, s.options.Seed)
		if err != nil && !errors.Is(err, fit.ErrSample) { // equal ratios have no law
			return paper, err
		}
		paper.Laws = append(paper.Laws, laws...)
	}
	return paper, nil
}

// medianRatio is the ratio estimator. It gives 1 for no topics, and no interval for one.
func medianRatio(ratios []float64, confidence float64) (fit.Rate, error) {
	rate := fit.Rate{Estimator: fit.EstimatorRatio, Topics: len(ratios)}
	switch len(ratios) {
	case 0:
		rate.Estimate = fit.Unbounded(1)
	case 1:
		rate.Estimate = fit.Unbounded(ratios[0])
	default:
		median, err := stats.Median(ratios, confidence)
		if err != nil {
			return rate, err
		}
		rate.Estimate = fit.Estimate{R: median.Median, Low: median.Low, High: median.High}
		rate.Confidence = median.Confidence
	}
	return rate, nil
}

// summariseClock returns nil if no topic has a clock fit.
func (s *study) summariseClock() (*ClockSummary, error) {
	fitted := s.fitted()
	if len(fitted) == 0 {
		return nil, nil
	}
	var clock ClockSummary
	var fits []fit.ClockFit
	var measurements []fit.Measurement
	for _, t := range fitted {
		fits = append(fits, t.clockFit)
		measurements = append(measurements, t.clockFit.Measurement)
		significant := t.Clock.Q < s.options.Alpha
		switch {
		case significant && t.Clock.R > 1:
			clock.Faster++
		case significant:
			clock.Slower++
		}
	}
	pooled, err := fit.Pool(measurements)
	if err != nil {
		return nil, err
	}
	confidence := s.options.confidence()
	clock.Rate = fit.Rate{
		Estimator:  fit.EstimatorClock,
		Estimate:   pooled.Interval(confidence),
		Confidence: confidence,
		Topics:     len(fitted),
	}
	clock.Tau = pooled.Tau
	clock.NewTopic = pooled.Forecast()
	clock.Delays = fit.PoolDelays(fits)
	clock.Placebo, err = checkPlacebos(fitted, clock.Rate)
	return &clock, err
}

// checkPlacebos compares the topics with their placebos. It returns nil if none has one.
func checkPlacebos(fitted []*topic, typical fit.Rate) (*fit.PlaceboCheck, error) {
	var fits, placebos []fit.Measurement
	for _, t := range fitted {
		if t.hasPlacebo() {
			fits = append(fits, t.clockFit.Measurement)
			placebos = append(placebos, t.placeboFit)
		}
	}
	if len(fits) == 0 {
		return nil, nil
	}
	check, err := fit.CheckPlacebo(fits, placebos, typical.Confidence)
	if err != nil {
		return nil, err
	}
	// The topics that have a placebo must also point the same way as all topics.
	sameWay := (check.Contrast.R > 1) == (typical.R > 1)
	check.Doubt = check.Doubt || !sameWay
	return &check, nil
}
