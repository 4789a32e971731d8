package analysis

import (
	"context"
	"errors"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/stats"
)

// MinLawTopics is the number of ratios from which laws are fitted and ranked.
const MinLawTopics = 10

// summarise adjusts the topics' p-values and fills in what spans all topics.
func (r *Result) summarise(ctx context.Context, o Options) (err error) {
	r.adjust()
	if r.Paper, err = r.summarisePaper(ctx, o); err != nil {
		return err
	}
	if r.Clock, err = r.summariseClock(o); err != nil {
		return err
	}
	switch {
	case o.Estimator == fit.EstimatorRatio:
		r.Rate = r.Paper.Rate
		if len(r.Paper.Laws) > 0 {
			r.NewTopic = &fit.Forecast{Law: &r.Paper.Laws[0].Law}
		}
	case r.Clock != nil:
		r.Rate, r.NewTopic = r.Clock.Rate, r.Clock.NewTopic
	default:
		r.Rate = fit.Rate{Estimator: fit.EstimatorClock, Estimate: fit.Unbounded(1)}
	}
	return nil
}

// adjust controls the false discovery rate of each test across the topics.
func (r *Result) adjust() {
	var ks, welch, clock []float64
	for _, t := range r.Topics {
		ks, welch = append(ks, t.KS.P), append(welch, t.Welch.P)
		if t.Clock.ClockEstimate != nil {
			clock = append(clock, t.Clock.P)
		}
	}
	ks, welch, clock = stats.AdjustFDR(ks), stats.AdjustFDR(welch), stats.AdjustFDR(clock)
	for i := range r.Topics {
		t := &r.Topics[i]
		t.KS.Q, t.Welch.Q = ks[i], welch[i]
		if t.Clock.ClockEstimate != nil {
			t.Clock.Q, clock = clock[0], clock[1:]
		}
	}
}

// Ratios returns the ratios of the topics that the paper calls significantly
// faster, which make up its Figure 2.
func (r *Result) Ratios() []float64 {
	var ratios []float64
	for _, t := range r.Topics {
		if t.Class == stats.Faster {
			ratios = append(ratios, t.Ratio)
		}
	}
	return ratios
}

func (r *Result) summarisePaper(ctx context.Context, o Options) (PaperSummary, error) {
	ratios := r.Ratios()
	s := PaperSummary{
		Faster: len(ratios), Laws: []fit.LawFit{},
		Rate: fit.Rate{Estimator: fit.EstimatorRatio, Estimate: fit.Unbounded(1), Topics: len(ratios)},
	}
	counts := map[stats.Class]int{}
	for _, t := range r.Topics {
		counts[t.Class]++
		if t.Class.DelayFell() {
			s.DelayFell++
		}
		if t.Class == stats.Faster && max(t.KS.Q, t.Welch.Q) < o.Alpha {
			s.FasterAdjusted++
		}
	}
	for _, class := range stats.Classes() {
		s.Classes = append(s.Classes, ClassCount{class, counts[class]})
	}
	switch {
	case len(ratios) == 1:
		s.Rate.Estimate = fit.Unbounded(ratios[0])
	case len(ratios) > 1:
		m, err := stats.Median(ratios, o.confidence())
		if err != nil {
			return s, err
		}
		s.Rate.Estimate, s.Rate.Confidence = fit.Estimate{R: m.Median, Low: m.Low, High: m.High}, m.Confidence
	}
	if len(ratios) >= MinLawTopics {
		laws, err := fit.CompareLaws(ctx, ratios, o.Seed)
		if err != nil && !errors.Is(err, fit.ErrSample) { // equal ratios have no law
			return s, err
		}
		s.Laws = append(s.Laws, laws...)
	}
	return s, nil
}

func (r *Result) summariseClock(o Options) (*ClockSummary, error) {
	var s ClockSummary
	var fits []fit.ClockFit
	var all, paired, placebos []fit.Measurement
	for _, t := range r.Topics {
		e := t.Clock.ClockEstimate
		if e == nil {
			continue
		}
		fits, all = append(fits, e.fit), append(all, e.fit.Measurement)
		if p := t.Placebo.PlaceboEstimate; p != nil {
			paired, placebos = append(paired, e.fit.Measurement), append(placebos, p.measurement)
		}
		switch {
		case e.Q >= o.Alpha:
		case e.R > 1:
			s.Faster++
		default:
			s.Slower++
		}
	}
	if len(fits) == 0 {
		return nil, nil
	}
	pooled, err := fit.Pool(all)
	if err != nil {
		return nil, err
	}
	s.Rate = fit.Rate{Estimator: fit.EstimatorClock, Estimate: pooled.Interval(o.confidence()), Confidence: o.confidence(), Topics: len(fits)}
	s.Tau, s.NewTopic, s.Delays = pooled.Tau, pooled.Forecast(), fit.PoolDelays(fits)
	if len(paired) > 0 {
		check, err := fit.CheckPlacebo(paired, placebos, o.confidence())
		if err != nil {
			return nil, err
		}
		// The topics that have a placebo must also point the same way as all topics.
		check.Doubt = check.Doubt || (check.Contrast.R > 1) != (s.Rate.R > 1)
		s.Placebo = &check
	}
	return &s, nil
}
