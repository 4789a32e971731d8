package crawler

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
)

// An Anomaly is a way in which the service's replies have stopped making sense.
type Anomaly struct {
	// What says what was seen, and Effect what that does to the crawl.
	What   string `json:"what"`
	Effect string `json:"effect"`
	// First and Last are when it was first and last noticed.
	First time.Time `json:"first"`
	Last  time.Time `json:"last"`
	// Ongoing means that the replies have not been seen to make sense since.
	Ongoing bool `json:"ongoing"`
}

// A gauge follows one sign. It judges a sample of items at a time, so that a
// change shows as soon after a sound month as after a sound hour.
type gauge struct {
	Sample  sense.Count `json:"sample"`           // not judged yet
	Held    sense.Count `json:"held,omitzero"`    // the sum of the samples in which the sign held
	Anomaly Anomaly     `json:"anomaly,omitzero"` // zero if there was none
}

// gauges are the checkpoint of all signs, by their keys.
type gauges map[string]gauge

var failedPoll = &sense.Sign{
	Key: "failed-poll", Share: sense.NearlyAll, Sample: 20,
	What: "polls gave no list of trends", Effect: "topics that begin to trend meanwhile get no trend time",
}

// takeIn adds the signs from one call of the source to the gauges, and warns of each new anomaly.
func (c *crawl) takeIn(tally *sense.Tally) error {
	if c.terms.synthetic() {
		return nil
	}
	changed := false
	for _, sign := range tally.Signs {
		if sign.Sample == 0 || sign.OfAccounts && c.NoUsers {
			continue
		}
		g := c.gauges[sign.Key]
		before := g.Anomaly
		g.add(sign, tally.Counts[sign], c.now().Truncate(time.Second))
		c.gauges[sign.Key] = g
		if g.Anomaly.Ongoing && !before.Ongoing {
			c.warn("the service's replies have stopped making sense: %s; %s", g.Anomaly.What, sign.Effect)
		}
		changed = changed || g.Anomaly != before
	}
	if !changed {
		return nil
	}
	return c.storeGauges()
}

// add counts some items, and judges the sample if that completes it.
func (g *gauge) add(sign *sense.Sign, count sense.Count, now time.Time) {
	if g.Sample = g.Sample.Plus(count); g.Sample.Seen < sign.Sample {
		return
	}
	a := &g.Anomaly
	if a.Ongoing = sign.Holds(g.Sample); a.Ongoing {
		g.Held = g.Held.Plus(g.Sample)
		a.What, a.Effect, a.Last = sign.Describe(g.Held), sign.Effect, now
		if a.First.IsZero() {
			a.First = now
		}
	}
	g.Sample = sense.Count{}
}

// storeGauges is called when an anomaly changes and when a run ends. A crash
// loses only part of a sample.
func (c *crawl) storeGauges() error {
	if len(c.gauges) == 0 {
		return nil
	}
	more := checkpoints{}
	if err := set(more, gaugesKey, c.gauges); err != nil {
		return err
	}
	return c.commit(nil, nil, more)
}

func readGauges(d *data.Dataset) (gauges, error) {
	var stored gauges
	_, err := get(d, gaugesKey, &stored)
	all := gauges{} // never nil, whatever was stored
	maps.Copy(all, stored)
	return all, err
}

// anomalies lists all that were ever noticed, the earliest first.
func (all gauges) anomalies() []Anomaly {
	found := []Anomaly{}
	for _, g := range all {
		if !g.Anomaly.First.IsZero() {
			found = append(found, g.Anomaly)
		}
	}
	slices.SortFunc(found, func(a, b Anomaly) int { return cmp.Or(a.First.Compare(b.First), cmp.Compare(a.What, b.What)) })
	return found
}
