package main

import (
	"fmt"
	"math"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
)

// applyFit takes r from a fit file, or a quantile of it if that is not 0, and
// the delay law if it is wanted. A job without a stage takes the law alone.
func (j *job) applyFit(path string, quantile float64, wantDelay bool) error {
	f, err := fit.ReadFile(path)
	if err != nil {
		return err
	}
	warn := func(format string, args ...any) { j.warnings = append(j.warnings, fmt.Sprintf(format, args...)) }
	if j.synthetic = f.Synthetic; f.Synthetic {
		warn("the fit is from synthetic data, and says nothing about real topics")
	}
	switch {
	case !wantDelay:
	case f.Delay == nil:
		return fmt.Errorf("%s has no delay law, as no topic had a clock fit; give one in hours with --delay", path)
	case f.Delay.Family == fit.LogNormal:
		j.problem.Delay = dip.LogNormalDelay(math.Log(f.Delay.Scale), f.Delay.Shape)
	default:
		j.problem.Delay = dip.WeibullDelay(f.Delay.Shape, f.Delay.Scale)
	}
	if len(j.stages) == 0 {
		return nil
	}

	r, what := f.Rate.R, "the fitted r"
	switch {
	case f.NewTopic != nil:
		j.options.RateQuantile = f.NewTopic.Quantile
	case quantile != 0:
		return fmt.Errorf("%s has too few topics for a distribution of r, which --r-quantile needs; analyse more, or choose a cautious --r", path)
	default:
		warn("the fit has too few topics for a distribution of r, so the seeds were not tried under other values of r")
	}
	if quantile != 0 {
		r, what = f.NewTopic.Quantile(quantile), fmt.Sprintf("the %g quantile of r", quantile)
	}
	if j.stages[0].rate = max(r, 1); r <= 1 {
		warn("%s is %s, which is no speed-up; r = 1 is used", what, words.Number(r))
	}
	j.warnings = append(j.warnings, doubtsAbout(f)...)
	return nil
}

func doubtsAbout(f *fit.File) (doubts []string) {
	switch rate := f.Rate; {
	case rate.Confidence == 0:
		doubts = append(doubts, "the fit has no interval for r, so the data cannot rule out r = 1, no speed-up; analyse more topics")
	case rate.Low <= 1 && rate.High >= 1:
		doubts = append(doubts, fmt.Sprintf("the interval for r, %s to %s, includes 1, so the data cannot rule out that there is no speed-up; the answer for r = 1 is the safe one",
			words.Number(rate.Low), words.Number(rate.High)))
	}
	if f.Rate.Estimator == fit.EstimatorRatio {
		doubts = append(doubts, "r is the paper's ratio of mean delays, which can be far from the model's r; analyze --estimator clock fits that")
	}
	if f.Placebo != nil && f.Placebo.Doubt {
		doubts = append(doubts, "the analysis could not tell the change at the trend time from that at a false one (its placebo), so the speed-up may not be real")
	}
	return doubts
}
