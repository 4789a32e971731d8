package data

import (
	"slices"
	"testing"
	"time"
)

func TestStatusesAreKept(t *testing.T) {
	for _, dir := range []string{t.TempDir(), copyFixture(t, fixtureV1), copyFixture(t, fixtureV2)} {
		want := []TrendStatus{{Since: noon, Status: "trending"}, {Since: noon.Add(time.Hour), Status: "cooling"}}
		check := func(where string) {
			d, err := Open(dir)
			ok(t, err)
			for _, topic := range d.Topics() {
				if isNew := topic.Name == "new"; slices.Equal(topic.Statuses, want) != isNew || !isNew && topic.Statuses != nil {
					t.Fatalf("in the %s, %q has %v", where, topic.Name, topic.Statuses)
				}
			}
		}
		w, err := OpenWriter(dir)
		ok(t, err)
		ok(t, w.Commit(t.Context(), Change{Topic: &Topic{Name: "new", Statuses: want}}))
		check("journal")
		ok(t, w.Close())
		check("topics file")
	}
}
