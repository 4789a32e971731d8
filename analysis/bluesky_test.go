package analysis_test

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/demoworld"
)

// analyseAsBluesky stores the demo's cascades as a crawl of Bluesky would, lets
// change alter each topic and its rows, and analyses them.
func analyseAsBluesky(t *testing.T, topics int, change func(*data.Topic, []data.Retweet)) *analysis.Result {
	trend := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	var batch data.Batch
	defer batch.Close()
	play := demoworld.Topics(1)
	for i := range topics {
		played := play()
		ms := func(act int) int64 { return trend.UnixMilli() + int64((played.Acts[act].Hour-played.TrendHour)*3600e3) }
		var rows []data.Retweet
		for j, act := range played.Acts {
			if act.Parent != cascades.Posted {
				rows = append(rows, data.Retweet{
					ID: strconv.Itoa(j), Time: ms(j), ParentID: strconv.Itoa(act.Parent),
					OriginalID: strconv.Itoa(act.Post), OriginalTime: ms(act.Post),
				})
			}
		}
		topic := data.Topic{
			Name: strconv.Itoa(i), Query: "feed", Source: "bluesky", TrendTime: trend, Synthetic: true,
			Watched:  []data.Interval{{Start: trend.Add(-72 * time.Hour), End: trend.Add(72 * time.Hour)}},
			Statuses: []data.TrendStatus{{Since: trend, Status: "trending"}},
		}
		change(&topic, rows)
		err := batch.SetTopic(topic)
		for _, row := range rows {
			err = errors.Join(err, batch.Add(topic.Name, row))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	result, err := analysis.Run(t.Context(), []data.Source{&batch}, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestViasThatAreMissingDoNotBiasTheArcs(t *testing.T) {
	for name, change := range map[string]func(*data.Topic, []data.Retweet){
		"a third of the clients set none": func(_ *data.Topic, rows []data.Retweet) {
			for i := 0; i < len(rows); i += 3 {
				rows[i].ParentID = rows[i].OriginalID
			}
		},
		"the first pass was refused for half the posts": func(topic *data.Topic, rows []data.Retweet) {
			for i, row := range rows {
				if row.OriginalTime%2 == 0 && row.Time < topic.TrendTime.UnixMilli() {
					rows[i].ParentID = ""
				}
			}
		},
	} {
		n := analyseAsBluesky(t, 12, change).Fit.Network
		t.Logf("%s: r = %.2f, %v", name, n.R, n.Delay)
		if math.Abs(n.R/demoworld.R-1) > 0.1 || math.Abs(n.Delay.Scale/demoworld.DelayScale-1) > 0.1 {
			t.Errorf("%s: the fit is over 10%% off", name)
		}
	}
}

func TestMissingStatusesAndParentsAreWarnedOf(t *testing.T) {
	result := analyseAsBluesky(t, 5, func(topic *data.Topic, rows []data.Retweet) {
		switch topic.Name {
		case "0": // release 1 collected it
			topic.Statuses = nil
		case "1": // release 1 began it
			topic.Statuses[0].Since = topic.TrendTime.Add(time.Hour)
		case "2": // the user named it
			topic.Statuses, topic.Query = nil, topic.Name
		case "3": // Bluesky gave no status, and the index no vias for a while
			topic.Statuses[0].Status = "listed"
			rows[0].ParentID, rows[1].ParentID = "", ""
		}
	})
	for _, want := range []string{"recorded for 3 of 5", "2 reposts on Bluesky"} {
		if !slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("no warning has %q: %q", want, result.Warnings)
		}
	}
}
