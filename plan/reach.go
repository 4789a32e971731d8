package plan

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/dip"
)

// How many runs each draw of the process gets. The draws share their random
// numbers, so far fewer serve than for the mean itself.
const (
	activeBudget = 1e7 // nodes, over all draws and runs
	minRuns      = 16
	maxRuns      = 512
)

// reach simulates the scored seeds under each of the fit's draws, and turns the
// scatter of the log mean reach into an interval. It returns nil if the draws
// change nothing that p uses, or if one is beyond what the solver takes.
func (m *Model) reach(ctx context.Context, p dip.Problem, score *dip.Score, opts dip.Options) (*Reach, error) {
	p.Goal, p.GoalValue, p.Groups, p.Chance, p.Candidates, p.Budget = 0, 0, nil, 0, nil, 0
	var sources [][]process
	var total, done int64
	for _, draws := range m.fitted.draws {
		planned := make([]process, len(draws))
		for i, draw := range draws {
			planned[i] = m.planned(draw)
			if len(p.Stages) != 1 {
				planned[i].r = 1
			}
			if planned[i].applyTo(p).Check() != nil {
				return nil, nil //nolint:nilerr // the seeds are still good, and the summary says what is unknown
			}
		}
		if slices.ContainsFunc(planned, func(draw process) bool { return draw != planned[0] }) {
			sources = append(sources, planned)
			total += int64(len(planned))
		}
	}
	if total == 0 {
		return nil, nil
	}

	mean, heads := score.Spread.Mean, score.Spread.Mean
	least, most := float64(max(len(score.Seeds), score.Active)), float64(score.Graph.Nodes)
	if score.Heads != nil {
		heads, least, most = score.Heads.Mean, 0, score.TotalValue
	}
	if heads == 0 {
		return nil, nil
	}
	runs := int(min(max(activeBudget/(float64(total)*heads), minRuns), maxRuns))
	opts = dip.Options{Runs: runs, Seed: opts.Seed, Threads: opts.Threads, MaxMemory: opts.MaxMemory}
	var variance float64
	for _, draws := range sources {
		logMeans := make([]float64, len(draws))
		for i, draw := range draws {
			m.opts.Progress("trying the fit's uncertainty", done, total)
			done++
			under, err := dip.Simulate(ctx, m.graph, draw.applyTo(p), score.Seeds, opts)
			if errors.Is(err, dip.ErrInvalid) || err == nil && under.Spread.Mean == 0 {
				return nil, nil // as where the draw's weights sum past 1, or no run reaches a node of value
			}
			if err != nil {
				return nil, err
			}
			logMeans[i] = math.Log(under.Spread.Mean)
		}
		variance += stat.PopVariance(logMeans, nil)
	}
	factor := math.Exp(m.fitted.margin(variance))
	return &Reach{Low: max(mean/factor, least), High: min(mean*factor, most), Confidence: confidence}, nil
}
