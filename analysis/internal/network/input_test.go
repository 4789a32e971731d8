package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

// sparseWorld is directed, and over a quarter of its users have one in-arc.
func sparseWorld(t *testing.T) world {
	const nodes = 1000
	rng := rand.New(rand.NewPCG(1, 1))
	var arcs []dip.Arc
	for v := range nodes {
		for range 1 + int(3*rng.ExpFloat64()) {
			arcs = append(arcs, dip.Arc{From: strconv.Itoa(int(nodes * math.Pow(rng.Float64(), 2))), To: strconv.Itoa(v)})
		}
	}
	return newWorld(graphOf(t, arcs))
}

func TestAPeakOnTheCornerHasIntervals(t *testing.T) {
	w := sparseWorld(t)
	const seed = 45 // its Hessian is indefinite
	r := fitLogs(t, w.graph, w.logs(5, seed))
	if c := r.Detail.Intervals.C; r.Fit.Low > w.R || r.Fit.High < w.R || c.Low > 1 || c.High < 1 || c.High > 2 {
		t.Errorf("r is %+v, and c %+v", r.Fit.Estimate, c)
	}
}

func TestTopicsThatDieAtOnceCount(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	w := sparseWorld(t)
	w.Rule, w.Posts, w.PostingHours, w.Trend = cascades.Rule{C: 0.1}, 1, 0, 0
	rule := fitLogs(t, w.graph, w.logs(3000, 1)).Fit.Prob
	const degree = 4
	within(t, "a typical arc's probability", rule.C*math.Pow(degree, -rule.InExponent-rule.OutExponent), 0.1, 0.008)
}

func TestParentsThatAreAllOriginalsAreIgnored(t *testing.T) {
	w := sparseWorld(t)
	logs := w.logs(5, 1)
	want := fitLogs(t, w.graph, logs).Fit
	eachRow(logs, func(r *data.Retweet) { r.ParentID = r.OriginalID })
	if got := fitLogs(t, w.graph, logs).Fit; got.Delay != want.Delay {
		t.Errorf("on the graph: got %+v, want %+v", got.Delay, want.Delay)
	}
	if r := must(FitParents(t.Context(), fromSlice(logs), quiet)); r.Fit != nil || !hasWarning(r, "every parent is") {
		t.Errorf("without it: got %+v, %q", r.Fit, r.Warnings)
	}
}

func TestTopicsSeenOnlyAfterTheirTrendsAreFittedWithoutASpeedUp(t *testing.T) {
	w := sparseWorld(t)
	w.Trend = 0
	logs := w.logs(5, 1)
	want := fitLogs(t, w.graph, logs).Fit.Delay.Scale
	for i := range logs {
		logs[i].HasTrend, logs[i].Trend = true, -msPerHour
	}
	n := fitLogs(t, w.graph, logs).Fit
	within(t, "the scale", n.Delay.Scale/want, 1, 0.01)
	for _, draw := range n.Draws {
		within(t, "a draw's log scale", math.Log(draw.Delay.Scale/want), 0, 0.5)
	}
}

func TestInputThatBiasesTheRateGetsAWarning(t *testing.T) {
	w := sparseWorld(t)
	whole, untimed, late := w.logs(6, 1), w.logs(6, 1), w.logs(6, 1)
	untimed[0].HasTrend, untimed[1].HasTrend = false, false
	for i := range late {
		start := late[i].Trend - msPerHour/2
		late[i].Watched[0].From = start
		late[i].Retweets = slices.DeleteFunc(late[i].Retweets, func(r data.Retweet) bool { return r.Time < start })
	}
	var stars []dip.Arc
	eachRow(whole, func(r *data.Retweet) { stars = append(stars, dip.Arc{From: r.AuthorID, To: r.UserID}) })

	sound := fitLogs(t, w.graph, whole)
	for says, r := range map[string]*Result{
		"2 topics with no trend time grew past": fitLogs(t, w.graph, untimed),
		"seems to start late":                   fitLogs(t, w.graph, late),
		"spans a whole path":                    fitLogs(t, graphOf(t, stars), whole),
	} {
		if !hasWarning(r, says) || hasWarning(sound, says) {
			t.Errorf("want %q in %q, and not in %q", says, r.Warnings, sound.Warnings)
		}
	}
}
