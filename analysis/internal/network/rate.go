package network

import (
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/internal/words"
)

// r compares the delays on the two sides of a trend. The tests here look for input
// that biases it, and that neither its interval nor the forecast would show.

func (c *collection) rateWarnings(m *model) (warnings []string) {
	if c.trendTopics() == 0 {
		return nil
	}
	if topics := c.untimedTrends(); topics > 0 {
		warnings = append(warnings, fmt.Sprintf("%s with no trend time grew past the size at which the others trended; "+
			"the network fit takes such topics never to have trended, so if they did, its r is too near 1; "+
			"give their trend times, or leave them out", words.Counted(topics, "topic")))
	}
	if topics := c.lateStarts(m); topics > len(c.topics)/4 {
		warnings = append(warnings, fmt.Sprintf("the record of %s seems to start late, as posts had long been out "+
			"before the first retweet in it; those who had retweeted by then are unknown, which biases the network fit's r",
			words.Counted(topics, "topic")))
	}
	if c.arcsAreStars() {
		warnings = append(warnings, "the graph joins authors straight to their retweeters, so each of its arcs spans "+
			"a whole path; the network fit's delays suit no other graph, and its r is too high, as the clock estimate is")
	}
	return warnings
}

// untimedTrends counts the topics without a trend time that outgrew the median size
// at a trend. It is 0 unless that growth is a notable part of all that the fit takes
// to come before a trend. Some topic must have a trend.
func (c *collection) untimedTrends() (topics int) {
	var sizes []float64
	for _, t := range c.topics {
		if size := slices.IndexFunc(t.acts, func(a act) bool { return a.afterTrend }); size >= 0 {
			sizes = append(sizes, float64(size))
		}
	}
	atTrend := int(quantile(sizes, 0.5))
	var beyond, early int
	for _, t := range c.topics {
		early += t.events[before]
		if !t.hasTrend && len(t.acts) > atTrend {
			topics++
			beyond += len(t.acts) - atTrend
		}
	}
	if float64(beyond) <= mostMissing*float64(early) {
		return 0
	}
	return topics
}

// lateStarts counts the topics whose authors' arcs should have fired many times
// before the first retweet that was recorded.
func (c *collection) lateStarts(m *model) (topics int) {
	// A whole record is silent through so many expected retweets once in a thousand topics.
	const mostExpected = 7
	for _, t := range c.topics {
		first := t.end()
		for _, a := range t.acts {
			first = min(first, a.known)
		}
		var expected float64
		for _, a := range t.acts {
			if a.at >= first {
				break
			}
			factor, fired := m.bySource(c.logOut(a.node)), m.edge(a.at, first-t.tick/2).fired
			for _, v := range c.graph.Out.Of(a.node) {
				p, _ := capped(factor * m.byClass[c.class[v]])
				expected += p * fired
			}
		}
		if expected > mostExpected {
			topics++
		}
	}
	return topics
}

// arcsAreStars reports whether the graph was made from the retweets, with an arc
// from the author to nearly every retweeter.
func (c *collection) arcsAreStars() bool {
	const nearlyAll = 0.9
	var fromAuthor mean
	for _, t := range c.topics {
		for v, a := range t.acts {
			if a.explained {
				fromAuthor.addIf(a.author >= 0 && slices.Contains(t.sourcesOf(v), uint32(a.author)))
			}
		}
	}
	return fromAuthor.value() > nearlyAll && c.arcCensus().missing() > mostMissing
}
