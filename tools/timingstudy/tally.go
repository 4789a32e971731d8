package main

import (
	"context"
	"fmt"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/stats"
)

// A source holds topics in memory.
type source []data.Series

func (s source) Topics() []data.Topic {
	topics := make([]data.Topic, len(s))
	for i := range s {
		topics[i] = s[i].Topic
	}
	return topics
}

// Series does not copy the columns, as the study analyses each topic once.
func (s source) Series(_ context.Context, i int) (data.Series, error) { return s[i], nil }

func analyse(ctx context.Context, topics source) (*analysis.Result, error) {
	return analysis.Run(ctx, []data.Source{topics}, analysis.Options{})
}

// A tally counts verdicts, and how many passed each of a firm verdict's three tests.
type tally struct {
	verdicts int
	rates    []float64
	// differs counts the intervals for r that leave out 1. The next two count among those.
	differs, standsOut, placeboAgrees int
	supported, contradicted           int
}

const tallyHeader = " Verdicts | Median r | r differs from 1 | and stands out | and the placebo agrees " +
	"| Supported | Contradicted |\n"

func (t *tally) add(r *analysis.Result) {
	t.verdicts++
	if r.Verdict.Outcome == analysis.Supported {
		t.supported++
	}
	if r.Verdict.Outcome == analysis.Contradicted {
		t.contradicted++
	}
	if r.Clock == nil {
		return
	}
	t.rates = append(t.rates, r.Clock.Rate.R)
	if r.Verdict.Outcome == analysis.Inconclusive {
		return
	}
	t.differs++
	if timing := r.Fit.Timing; timing != nil {
		p := timing.PSlower
		if r.Clock.Rate.R > 1 {
			p = timing.PFaster
		}
		if p <= findings.DefaultAlpha {
			t.standsOut++
		}
	}
	if r.Clock.Placebo != nil && !r.Clock.Placebo.Doubt {
		t.placeboAgrees++
	}
}

func (t *tally) String() string {
	median, _ := stats.Median(t.rates, 0.5) // 0 if there is none
	return fmt.Sprintf(" %d | %.2f | %d | %d | %d | %d | %d |",
		t.verdicts, median.Median, t.differs, t.standsOut, t.placeboAgrees, t.supported, t.contradicted)
}
