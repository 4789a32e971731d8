package plan

import (
	"fmt"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
)

// Warnings returns the reasons to doubt the model's answer to p. Those about r
// are left out if p has no speed-up.
func (m *Model) Warnings(p dip.Problem) []string {
	w := warnings{}
	if m.file.Synthetic {
		w.add("the fit is from synthetic data, and says nothing about real topics")
	}
	if len(p.Stages) > 0 {
		m.warnOfRate(&w)
	}
	return w
}

type warnings []string

func (w *warnings) add(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

func (m *Model) warnOfRate(w *warnings) {
	f := m.file
	if f.NewTopic == nil {
		w.add("the fit has too few topics for a distribution of r, so the seeds were not tried under other values of r")
	}
	if m.rate <= 1 {
		what := "the fitted r"
		if m.opts.Quantile != 0 {
			what = fmt.Sprintf("the %g quantile of r", m.opts.Quantile)
		}
		w.add("%s is %s, which is no speed-up; r = 1 is used", what, words.Number(m.rate))
	}
	switch rate := f.Rate; {
	case rate.Confidence == 0:
		w.add("the fit has no interval for r, so the data cannot rule out r = 1, no speed-up; analyse more topics")
	case rate.Low <= 1 && rate.High >= 1:
		w.add("the interval for r, %s to %s, includes 1, so the data cannot rule out that there is no speed-up; "+
			"the answer for r = 1 is the safe one", words.Number(rate.Low), words.Number(rate.High))
	}
	if f.Rate.Estimator == fit.EstimatorRatio {
		w.add("r is the paper's ratio of mean delays, which can be far from the model's r; fit.EstimatorClock fits that")
	}
	if f.Placebo != nil && f.Placebo.Doubt {
		w.add("the analysis could not tell the change at the trend time from that at a false one (its placebo), " +
			"so the speed-up may not be real")
	}
}
