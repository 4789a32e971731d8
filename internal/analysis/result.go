package analysis

import (
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/stats"
)

// A Result is a whole analysis. Its JSON form is what "analyze --json" prints.
type Result struct {
	Verdict   Verdict `json:"verdict"`
	Synthetic bool    `json:"synthetic"`
	// Rate and NewTopic come from the chosen estimator.
	Rate     fit.Rate      `json:"rate"`
	NewTopic *fit.Forecast `json:"new_topic,omitempty"`
	Paper    PaperSummary  `json:"paper"`
	// Clock is nil when no topic has a clock fit.
	Clock    *ClockSummary `json:"clock,omitempty"`
	Topics   []Topic       `json:"topics"`
	Skipped  []Skipped     `json:"skipped"`
	Settings Settings      `json:"settings"`
	Warnings []string      `json:"warnings"`
	// Details describes the largest topics, for figures.
	Details []Detail `json:"-"`
}

// Fit returns what the solver needs of the result.
func (r *Result) Fit() *fit.File {
	f := &fit.File{Synthetic: r.Synthetic, Rate: r.Rate, NewTopic: r.NewTopic, Verdict: r.Verdict.Text}
	if r.Clock != nil {
		f.Delay, f.Placebo = &r.Clock.Delays[0].Law, r.Clock.Placebo
	}
	return f
}

// Counts identifies a topic and counts its retweets in the window.
type Counts struct {
	Name      string    `json:"topic"`
	TrendTime time.Time `json:"trend_time"`
	Synthetic bool      `json:"synthetic,omitempty"`
	Before    int       `json:"n_before"`
	After     int       `json:"n_after"`
	// Negative counts the retweets dated before their originals, which are left out.
	Negative int `json:"n_negative"`
}

// Skipped is a topic that was not analysed.
type Skipped struct {
	Counts
	Reason string `json:"reason"`
}

// A Topic is the analysis of one topic. Each Q is a p-value adjusted for the
// false discovery rate over all topics.
type Topic struct {
	Counts
	// Watched is the share of the window that was observed.
	Watched    float64     `json:"watched"`
	MeanBefore float64     `json:"mean_before_s"`
	MeanAfter  float64     `json:"mean_after_s"`
	Ratio      float64     `json:"ratio"`
	Class      stats.Class `json:"class"`
	KS         struct {
		stats.KSResult
		Q float64 `json:"q"`
	} `json:"ks"`
	Welch struct {
		stats.WelchResult
		Q float64 `json:"q"`
	} `json:"welch"`
	Clock   Clock   `json:"clock,omitzero"`
	Placebo Placebo `json:"placebo,omitzero"`

	origin  origin
	partial bool // crawled, but not over the whole window
	unknown bool // its trend time is only when it was first seen
}

// Clock is a topic's clock estimate, or else the reason why it has none.
type Clock struct {
	*ClockEstimate
	Reason string `json:"reason,omitempty"`
}

// A ClockEstimate is a topic's r under its better delay family.
type ClockEstimate struct {
	fit.Estimate
	Family fit.Family `json:"family"`
	P      float64    `json:"p"`
	Q      float64    `json:"q"`
	// SE is the standard error of log r, with DF degrees of freedom.
	SE         float64    `json:"se_log_r"`
	DF         float64    `json:"df"`
	Retweets   int        `json:"n"`
	Posts      int        `json:"posts"`
	Resolution float64    `json:"resolution_s"`
	LogNormal  *FamilyFit `json:"lognormal,omitempty"`
	Weibull    *FamilyFit `json:"weibull,omitempty"`

	fit fit.ClockFit
}

// Best returns the fit of the better family.
func (e *ClockEstimate) Best() fit.FamilyFit { return e.fit.Families[0] }

// A FamilyFit is a converged [fit.FamilyFit].
type FamilyFit struct {
	R        float64 `json:"r"`
	Shape    float64 `json:"shape"`
	Scale    float64 `json:"scale_hours"`
	LogLik   float64 `json:"loglik_hours"`
	Distance float64 `json:"distance"`
}

// Placebo is a topic's fit at a false trend time, or else the reason why it has
// none.
type Placebo struct {
	*PlaceboEstimate
	Reason string `json:"reason,omitempty"`
}

// A PlaceboEstimate is r at a false trend time.
type PlaceboEstimate struct {
	fit.Estimate
	// At is the false time, in hours from the real one.
	At float64 `json:"at_hours"`

	measurement fit.Measurement
}

// A PaperSummary holds the paper's figures over all topics.
type PaperSummary struct {
	Classes []ClassCount `json:"classes"`
	// DelayFell counts the L classes, and Faster the class L,NKS,SL.
	DelayFell int `json:"delay_fell"`
	Faster    int `json:"faster"`
	// FasterAdjusted is Faster with both tests adjusted for false discoveries.
	FasterAdjusted int `json:"faster_adjusted"`
	// Rate is the median ratio of the Faster topics.
	Rate fit.Rate `json:"rate"`
	// Laws are fitted to those ratios, best first, if there are enough.
	Laws []fit.LawFit `json:"laws"`
}

// A ClassCount is a bar of the paper's Figure 1.
type ClassCount struct {
	Class  stats.Class `json:"class"`
	Topics int         `json:"topics"`
}

// A ClockSummary holds the clock estimates over all topics that have one.
type ClockSummary struct {
	Rate fit.Rate `json:"rate"`
	// Tau is the standard deviation of the topics' true log r.
	Tau      float64       `json:"tau"`
	NewTopic *fit.Forecast `json:"new_topic,omitempty"`
	// Faster and Slower count the topics whose r differs from 1 after the
	// adjustment for false discoveries.
	Faster int `json:"faster"`
	Slower int `json:"slower"`
	// Delays holds the pooled law of each family, in hours, best first.
	Delays  []fit.PooledLaw   `json:"delays_hours"`
	Placebo *fit.PlaceboCheck `json:"placebo,omitempty"`
}

// Settings records the options that decide a result.
type Settings struct {
	WindowHours float64 `json:"window_hours"`
	MinRetweets int     `json:"min_retweets"`
	Alpha       float64 `json:"alpha"`
	PaperOnly   bool    `json:"paper_only"`
	Unknown     bool    `json:"include_unknown"`
	Seed        uint64  `json:"rng_seed"`
}
