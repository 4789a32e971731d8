package output

import (
	"slices"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/words"
)

// A Scan is a look at data with no trend time. Its JSON form is what
// "analyze --scan --json" prints.
type Scan struct {
	findings.Scan
	// Hashtags are the commonest in the archives. A dataset keeps none.
	Hashtags []archive.Hashtag `json:"hashtags"`
	Warnings []string          `json:"warnings"`
	Archives *archive.Report   `json:"archives,omitempty"`
}

// NewScan is [NewResult] for a scan.
func NewScan(from *analysis.Overview, in *analysis.Input, withFlags func(string) string) *Scan {
	s := &Scan{
		Scan:     *handle.Open(from),
		Hashtags: []archive.Hashtag{},
		Warnings: translate(slices.Concat(in.Warnings, from.Warnings), withFlags),
		Archives: in.Archives,
	}
	if in.Archives != nil {
		s.Hashtags = append(s.Hashtags, in.Archives.Hashtags...)
	}
	s.Topics = slices.Clone(s.Topics)
	for i := range s.Topics {
		s.Topics[i].Reason = withFlags(s.Topics[i].Reason)
	}
	return s
}

func (s *Scan) extent() string {
	return words.Counted(s.Retweets, "retweet") + " in " + words.Counted(len(s.Topics), "topic") +
		", from " + s.Dates.String()
}

// Gaps lists the gaps of all topics.
func (s *Scan) Gaps() []TopicGap {
	var gaps []TopicGap
	for _, t := range s.Topics {
		gaps = appendGaps(gaps, t.Name, t.Gaps)
	}
	return gaps
}
