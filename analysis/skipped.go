package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// noTrendTime is the reason to skip a topic that has none.
const noTrendTime = "it has no trend time"

// whySkip returns the reason, if any, not to test a topic that has been counted.
func (t *topic) whySkip(options Options) string {
	switch {
	case t.origin.repeat:
		return "an earlier input has this topic too; an import can merge archives into one dataset"
	case t.TrendTime.IsZero():
		return noTrendTime
	case t.trendTimeUnknown && !options.IncludeUnknown:
		return "it was already trending when first seen, so its trend time is unknown (see Options.IncludeUnknown)"
	case min(t.Before, t.After) >= options.MinRetweets:
		return ""
	}
	reason := fmt.Sprintf("too few retweets: %s before the trend and %s after, "+
		"and Options.MinRetweets asks for %s on each side",
		words.Count(t.Before), words.Count(t.After), words.Count(options.MinRetweets))
	if t.Negative > 0 {
		reason += fmt.Sprintf("; %s more are dated before their originals", words.Count(t.Negative))
	}
	if t.InGaps > 0 {
		reason += fmt.Sprintf("; %s more are inside stated gaps", words.Count(t.InGaps))
	}
	if !t.Dates.First.IsZero() {
		reason += fmt.Sprintf("; its retweets run from %s, and its trend time is %s", t.Dates, words.Time(t.TrendTime))
	}
	return reason
}

var errNoTopics = errors.New("the input holds no topics")

// nothingLeft explains why no topic was analysed, by the skipped topics that came closest.
func nothingLeft(skipped []findings.Skipped) error {
	const shown = 5
	if len(skipped) == 0 {
		return errNoTopics
	}
	if !slices.ContainsFunc(skipped, func(s findings.Skipped) bool { return !s.TrendTime.IsZero() }) {
		return noTrendTimes(skipped)
	}
	closest := slices.SortedStableFunc(slices.Values(skipped), func(a, b findings.Skipped) int {
		bySmallerSide := cmp.Compare(min(b.Before, b.After), min(a.Before, a.After))
		// The last puts the topics with no trend time at the end.
		return cmp.Or(bySmallerSide, cmp.Compare(b.Retweets(), a.Retweets()), b.TrendTime.Compare(a.TrendTime))
	})
	var text strings.Builder
	for _, s := range closest[:min(shown, len(closest))] {
		fmt.Fprintf(&text, "\n  %q: %s", s.Name, s.Reason)
	}
	if len(closest) > shown {
		fmt.Fprintf(&text, "\n  and %s more", words.Count(len(closest)-shown))
	}
	if closest[0].Retweets() == 0 {
		text.WriteString("\nNo retweet falls in a window: " +
			"check the topics' names, the trend times and their time zone, and Options.Window.")
	}
	return fmt.Errorf("no topic is left to analyse:%s", &text)
}

func noTrendTimes(skipped []findings.Skipped) error {
	problem := fmt.Sprintf("%q has no trend time", skipped[0].Name)
	if len(skipped) > 1 {
		problem = "none of the " + words.Counted(len(skipped), "topic") + " has a trend time"
	}
	var dates findings.Dates
	for _, s := range skipped {
		dates = dates.With(s.Dates)
	}
	if !dates.First.IsZero() {
		problem += "; the retweets run from " + dates.String()
	}
	return fmt.Errorf("%s.\nA verdict needs a trend time that was not chosen from these retweets: "+
		"set Topic.TrendTime.\nTo look at the data without one, call Scan", problem)
}
