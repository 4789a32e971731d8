package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// Options are the settings of an analysis. A field left at zero takes its default.
type Options struct {
	// Window is the time to look at on each side of the trend, from a second to
	// 3,650 days. The default is 72 hours.
	Window time.Duration
	// MinRetweets skips topics with fewer retweets on either side of the trend.
	// It is at least 2, and 100 by default.
	MinRetweets int
	// Alpha is the level of every test, and intervals are at 1 − Alpha. It is
	// from 1e-9 to 0.5, and 0.05 by default.
	Alpha float64
	// Estimator says which r goes into the fit file. The default is the clock
	// estimator, or the ratio under PaperOnly.
	Estimator fit.Estimator
	// PaperOnly runs the paper's tests and no clock fits. The verdict is then [Untested].
	PaperOnly bool
	// IncludeUnknown also analyses topics that were already trending when first seen.
	IncludeUnknown bool
	// Gaps are stretches that every source is missing, beside each topic's own
	// [data.Topic.Gaps] and those found in archives. All are left out of the
	// watched time, with any retweets inside them.
	Gaps []data.Interval

	// Graph, if set, is the network among the users. Run then also fits the delay and
	// the probability of its arcs, and puts them in [fit.File.Network]. Its node ids
	// are those of [data.Retweet.UserID].
	Graph *dip.Graph
	// That fit is checked by forecasting held-out topics from the age CheckFrom to
	// the age CheckTo. By default, both are chosen from the other topics.
	CheckFrom, CheckTo time.Duration

	// Seed decides all randomness. Zero is a seed like any other.
	Seed uint64
	// Threads limits the goroutines, and never changes a result. The default is one for each core.
	Threads int
	// Progress, if set, is told of long work, from any goroutine. A total of 0 is unknown.
	Progress func(stage string, done, total int64)
}

// withDefaults fills in the fields that were left at zero, and checks the ranges.
func (o Options) withDefaults() (Options, error) {
	o.Window = cmp.Or(o.Window, findings.DefaultWindow)
	o.MinRetweets = cmp.Or(o.MinRetweets, findings.DefaultMinRetweets)
	o.Alpha = cmp.Or(o.Alpha, findings.DefaultAlpha)
	if o.PaperOnly {
		o.Estimator = cmp.Or(o.Estimator, fit.EstimatorRatio)
	}
	o.Estimator = cmp.Or(o.Estimator, fit.EstimatorClock)

	switch {
	case o.Window < findings.MinWindow || o.Window > findings.MaxWindow:
		return o, fmt.Errorf("Options.Window must be from a second to 3,650 days, not %v", o.Window)
	case o.Estimator != fit.EstimatorClock && o.Estimator != fit.EstimatorRatio:
		return o, fmt.Errorf("Options.Estimator must be clock or ratio, not %q", o.Estimator)
	case o.PaperOnly && o.Estimator == fit.EstimatorClock:
		return o, errors.New("Options.PaperOnly leaves out the fits that Options.Estimator clock needs; drop one of the two")
	case o.Graph != nil && o.Estimator == fit.EstimatorRatio:
		return o, errors.New("Options.Graph fits the model's own r, so it needs Options.Estimator clock")
	case o.CheckFrom < 0 || o.CheckTo != 0 && o.CheckTo <= o.CheckFrom:
		return o, errors.New("Options.CheckFrom must be from 0 to below Options.CheckTo")
	}
	for _, gap := range o.Gaps {
		if !gap.Start.Before(gap.End) {
			return o, fmt.Errorf("Options.Gaps has a gap that does not end after it starts, at %s", words.Time(gap.Start))
		}
	}
	o.Window = o.Window.Round(time.Millisecond) // as retweet times are
	return o, findings.CheckTests(o.MinRetweets, o.Alpha)
}

func (o Options) confidence() float64 { return 1 - o.Alpha }

func (o Options) settings() findings.Settings {
	return findings.Settings{
		WindowHours:    o.Window.Hours(),
		MinRetweets:    o.MinRetweets,
		Alpha:          o.Alpha,
		PaperOnly:      o.PaperOnly,
		IncludeUnknown: o.IncludeUnknown,
		Seed:           o.Seed,
	}
}
