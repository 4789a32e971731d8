package findings

import (
	"fmt"
	"time"
)

// The defaults of an analysis, which are the paper's.
const (
	DefaultWindow      = 72 * time.Hour
	DefaultMinRetweets = 100
	DefaultAlpha       = 0.05
)

// The range of the window.
const (
	MinWindow = time.Second
	MaxWindow = 3650 * 24 * time.Hour
)

// Settings records the options that decide a result.
type Settings struct {
	WindowHours    float64 `json:"window_hours"`
	MinRetweets    int     `json:"min_retweets"`
	Alpha          float64 `json:"alpha"`
	PaperOnly      bool    `json:"paper_only"`
	IncludeUnknown bool    `json:"include_unknown"`
	Seed           uint64  `json:"rng_seed"`
}

// CheckTests checks the ranges of the two options that govern the tests. The
// command calls it too, because a flag of 0 is a mistake, and a field of 0 a default.
func CheckTests(minRetweets int, alpha float64) error {
	if minRetweets < 2 {
		return fmt.Errorf("Options.MinRetweets must be at least 2, which the t-test needs, not %d", minRetweets)
	}
	if !(alpha >= 1e-9 && alpha <= 0.5) {
		return fmt.Errorf("Options.Alpha must be from 1e-9 to 0.5, such as 0.05 for 95%% intervals, not %v", alpha)
	}
	return nil
}
