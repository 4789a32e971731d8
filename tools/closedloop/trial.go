package main

import (
	"context"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/plan"
)

// A row is the trials of one world.
type row struct {
	scenario
	trueSeeds int // for the true parameters
	// withGraph is by the network fit, and noUsers by matching the delays. That
	// lacks the trials in which no topic had a clock fit, and so there was no plan.
	withGraph, noUsers []outcome
}

// An outcome is one trial by one route.
type outcome struct {
	rate  fit.Estimate // the network fit's, or only the r that the plan used
	seeds int
	reach float64 // in the true world, as a share of the goal
}

func runRow(ctx context.Context, g *dip.Graph, site site, s scenario, trials int) (row, error) {
	w := newWorld(g, site, s)
	best, err := dip.Solve(ctx, g, w.truth, dip.Options{})
	if err != nil {
		return row{}, err
	}
	r := row{scenario: s, trueSeeds: len(best.Seeds)}
	for trial := range trials {
		// No two trials share their cascades, whichever rows are run.
		hash := fnv.New64a()
		fmt.Fprint(hash, site.name, s.name, s.r, trial)
		if err := r.addTrial(ctx, g, w, site.topics, hash.Sum64()); err != nil {
			return row{}, err
		}
	}
	return r, nil
}

func (r *row) addTrial(ctx context.Context, g *dip.Graph, w world, topics int, seed uint64) error {
	known, err := hideEdges(ctx, g, r.hidden, seed)
	if err != nil {
		return err
	}
	fitted, err := analyse(ctx, known, w, topics, seed)
	if err != nil {
		return err
	}
	withGraph, err := planAndScore(ctx, known, w, fitted, seed)
	if err != nil {
		return err
	}
	withGraph.rate = fitted.Network.Estimate
	r.withGraph = append(r.withGraph, withGraph)
	if fitted.Delay == nil {
		return nil
	}

	// Only the network fit looks at users, so the rest is what a table without them gives.
	fitted.Network = nil
	noUsers, err := planAndScore(ctx, known, w, fitted, seed)
	r.noUsers = append(r.noUsers, noUsers)
	return err
}

// analyse goes through files, as a user would.
func analyse(ctx context.Context, known *dip.Graph, w world, topics int, seed uint64) (*fit.File, error) {
	dir, err := os.MkdirTemp("", "closedloop")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	simulator := cascades.NewSimulator(w.topics, seed)
	next := func() cascades.Topic { return simulator.Topic(w.story) }
	id := func(node int32) string { return w.names.Name(uint32(node)) }
	if err := cascades.WriteTables(dir, topics, next, id); err != nil {
		return nil, err
	}
	paths := []string{filepath.Join(dir, cascades.RetweetsName)}
	input, err := analysis.Open(ctx, paths, archive.Options{Trends: filepath.Join(dir, cascades.TrendsName)})
	if err != nil {
		return nil, err
	}
	defer input.Close()
	result, err := analysis.Run(ctx, input.Sources, analysis.Options{Graph: known})
	if err != nil {
		return nil, err
	}
	return result.Fit, nil
}

func planAndScore(ctx context.Context, known *dip.Graph, w world, f *fit.File, seed uint64) (outcome, error) {
	model, err := plan.NewModel(ctx, known, f, plan.Options{})
	if err != nil {
		return outcome{}, err
	}
	question := plan.Question{Goal: w.truth.Goal, Trend: w.campaign.Trend, Deadline: deadlineHours * time.Hour}
	answer, err := model.Solve(ctx, model.Problem(question), dip.Options{})
	if err != nil {
		return outcome{}, err
	}
	reach := w.trueReach(answer.Seeds, seed+1)
	return outcome{rate: fit.Estimate{R: answer.R}, seeds: len(answer.Seeds), reach: reach}, nil
}
