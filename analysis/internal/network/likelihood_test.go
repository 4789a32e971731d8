package network

import (
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/graph"
)

// awkwardLogs have a hole in the watching, arrivals from outside, and parents in every other topic.
func awkwardLogs(t *testing.T, tick int64) (*graph.Graph, []Log) {
	w := newWorld(socialGraph(t, 200, 900, dip.GraphOptions{}))
	w.Posts, w.Trend, w.OutsideBefore, w.OutsideAfter, w.tick, w.parents = 12, 20, 0.3, 1, tick, true
	logs := w.logs(4, 1)
	for i := range logs {
		logs[i].Watched = []Span{{2 * msPerHour, 14 * msPerHour}, {16 * msPerHour, 30 * msPerHour}}
		for j := range logs[i].Retweets {
			switch row := &logs[i].Retweets[j]; {
			case i%2 == 1:
				row.ParentID = ""
			case row.ParentID == "":
				row.ParentID = row.OriginalID
			}
		}
	}
	return w.graph, logs
}

// somewhere is far from the truth, and caps the probabilities of some arcs.
var somewhere = vector{
	logR: 0.6, location: -0.3, logPrecision: -0.2, level: -1.2,
	inExponent: 0.8, outExponent: 0.2, outsideRootBefore: 0.4, outsideRootAfter: 0.7,
}

func objectiveOf(t *testing.T, g *graph.Graph, logs []Log, family fit.Family) *objective {
	c := must(collect(t.Context(), g, fromSlice(logs), quiet))
	o := newSearch(c, quiet).objective
	o.family, o.topics = family, c.topics
	return &o
}

func TestGradientMatchesDifferences(t *testing.T) {
	for _, tick := range []int64{1, 600_000} {
		g, logs := awkwardLogs(t, tick)
		for _, family := range families {
			o := objectiveOf(t, g, logs, family)
			for class := range o.hidden {
				o.hidden[class] = float64(class % 3)
			}
			exact := must(o.total(t.Context(), somewhere, nil)).gradient
			for i := range exact {
				const step = 1e-6
				up, down := somewhere, somewhere
				up[i] += step
				down[i] -= step
				rise := must(o.total(t.Context(), up, nil)).value - must(o.total(t.Context(), down, nil)).value
				if !(math.Abs(rise/(2*step)-exact[i]) < 1e-4) {
					t.Errorf("%s, tick %d, parameter %d: %v, but %v by differences", family, tick, i, exact[i], rise/(2*step))
				}
			}
		}
	}
}

func TestLikelihoodMatchesAPlainOne(t *testing.T) {
	g, logs := awkwardLogs(t, 1)
	for _, family := range families {
		o := objectiveOf(t, g, logs, family)
		m := o.model(somewhere)
		for i, got := range must(o.byTopic(t.Context(), somewhere, nil)) {
			if want := plainLikelihood(g, logs[i], m.process(), m.outside); !(math.Abs(got.value-want) < 0.01) {
				t.Errorf("%s, topic %d: %v, want %v", family, i, got.value, want)
			}
		}
	}
}

// plainLikelihood goes node by node, straight from the rows, with gonum's laws.
// Each user must act once, and the rows must be in order of time.
func plainLikelihood(g *graph.Graph, log Log, p fit.Process, outside [2]float64) (sum float64) {
	end := log.Watched[len(log.Watched)-1].To
	zero := end
	if log.HasTrend {
		zero = log.Trend
	}
	hours := func(ms int64) float64 { return float64(ms-zero) / msPerHour }
	speed := func(t float64) float64 {
		if t > 0 {
			return p.R
		}
		return 1
	}
	delay := func(from, to float64) float64 { return to*speed(to) - from*speed(from) }

	type user struct {
		at, known float64
		explained bool
		parent    string
	}
	users, userOf := map[string]user{}, map[string]string{}
	for _, row := range log.Retweets {
		if row.Time >= end {
			continue
		}
		_, authorKnown := users[row.AuthorID]
		if !authorKnown {
			users[row.AuthorID] = user{at: hours(row.OriginalTime), known: hours(row.Time)}
		}
		userOf[row.ID], userOf[row.OriginalID] = row.UserID, row.AuthorID
		watched := slices.ContainsFunc(log.Watched, func(s Span) bool { return s.From <= row.Time && row.Time < s.To })
		users[row.UserID] = user{hours(row.Time), hours(row.Time), authorKnown && watched, userOf[row.ParentID]}
	}

	for v := range uint32(g.Nodes()) {
		target, acted := users[g.Names.Name(v)]
		if !acted {
			target.at = math.Inf(1)
		}
		hazard := outside[before]
		if target.at > 0 {
			hazard = outside[after]
		}
		for _, s := range log.Watched {
			from, to := hours(s.From), min(hours(s.To), target.at)
			sum -= outside[before]*max(0, min(to, 0)-from) + outside[after]*max(0, to-max(from, 0))
		}
		for _, w := range g.In.Of(v) {
			source, active := users[g.Names.Name(w)]
			if !active || source.known > target.at {
				continue
			}
			prob := min(1, p.Prob.C*math.Pow(float64(g.In.Degree(v)), -p.Prob.InExponent)*
				math.Pow(float64(g.Out.Degree(w)), -p.Prob.OutExponent))
			survival := func(t float64) float64 { return 1 - prob*p.Delay.CDF(delay(source.at, t)) }
			for _, s := range log.Watched {
				if from, to := max(hours(s.From), source.known), min(hours(s.To), target.at); from < to {
					sum += math.Log(survival(to) / survival(from))
				}
			}
			h := prob * math.Exp(p.Delay.LogProb(delay(source.at, target.at))) * speed(target.at) / survival(target.at)
			switch target.parent {
			case "":
				hazard += h
			case g.Names.Name(w):
				hazard = h
			}
		}
		if target.explained {
			sum += math.Log(hazard)
		}
	}
	return sum
}
