// Package sweep runs a dip.Sweep so that it can be resumed and shared out, and
// turns its answers into a table and a report.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
)

// Shard is part Index of Of, counted from 1.
type Shard struct{ Index, Of int }

// span returns the shard's part of so many settings: from, up to but not including to.
func (s Shard) span(settings int) (from, to int) {
	return (s.Index - 1) * settings / s.Of, s.Index * settings / s.Of
}

// Job is a sweep to run.
type Job struct {
	Graph    *dip.Graph
	Grid     dip.Sweep
	Options  dip.Options
	Shard    Shard
	Dir      string // where answers are kept; empty for nowhere
	Context  planreport.Context
	Warnings []string // about the inputs
	Program  string   // see [Program]

	// WithFlags puts a library's message in the command's terms.
	WithFlags func(message string) string
}

// Row is the answer for one setting.
type Row struct {
	R     float64 `json:"r" parquet:"r"`
	Trend int     `json:"trend" parquet:"trend"`
	Goal  int     `json:"goal" parquet:"goal"`

	Seeds       int     `json:"seeds" parquet:"seeds"`
	LowerBound  int     `json:"lower_bound" parquet:"lower_bound"`
	StaticSeeds int     `json:"static_seeds" parquet:"static_seeds"`
	SharedSeeds int     `json:"shared_seeds" parquet:"shared_seeds"` // in both answers
	Cost        float64 `json:"cost" parquet:"cost"`
	SpeedupTime float64 `json:"speedup_time" parquet:"speedup_time"`

	Mean        float64 `json:"mean" parquet:"mean"`
	Low         float64 `json:"low" parquet:"low"`
	High        float64 `json:"high" parquet:"high"`
	ShareOfGoal float64 `json:"share_of_goal" parquet:"share_of_goal"`
	Chance      float64 `json:"chance" parquet:"chance"`
	Trended     float64 `json:"trended" parquet:"trended"`
	Runs        int     `json:"runs" parquet:"runs"`
	Certified   bool    `json:"certified" parquet:"certified"`

	TimesTried int     `json:"times_tried" parquet:"times_tried"`
	Seconds    float64 `json:"seconds" parquet:"seconds"` // an equal part of what its r and goal took
	Error      string  `json:"error" parquet:"error"`     // why there is no answer

	// GoalValue is Goal before rounding, where nodes have values. The reach is then in value too.
	GoalValue float64 `json:"goal_value,omitempty" parquet:"goal_value"`
	// FallsShort says that the seeds miss a goal, however LowerBound compares with them.
	FallsShort bool `json:"falls_short" parquet:"falls_short"`
	// Unproven says of an Error that no seeds were found, though some may exist.
	Unproven bool `json:"unproven,omitempty" parquet:"-"`

	Index   int      `json:"index" parquet:"-"`
	SeedIDs []string `json:"seed_ids" parquet:"seed_ids,list"`
}

func (r Row) goal() float64 { return cmp.Or(r.GoalValue, float64(r.Goal)) }

func (j Job) newRow(index int, at dip.Setting, p *dip.Plan, unreachable error) Row {
	row := Row{Index: index, R: at.R, Trend: at.Trend, Goal: at.Goal, SeedIDs: []string{}}
	if at.GoalValue > 0 {
		row.Goal, row.GoalValue = int(math.Round(at.GoalValue)), at.GoalValue
	}
	if unreachable != nil {
		row.Error = j.WithFlags(unreachable.Error())
		if cause, ok := errors.AsType[*dip.UnreachableError](unreachable); ok {
			row.Unproven = cause.Unproven
		}
		return row
	}
	static := slices.Sorted(slices.Values(p.StaticSeeds))
	for _, id := range p.Seeds {
		if _, shared := slices.BinarySearch(static, id); shared {
			row.SharedSeeds++
		}
	}
	row.SeedIDs, row.Seeds, row.Cost = p.Seeds, len(p.Seeds), p.Cost
	row.LowerBound, row.StaticSeeds = p.LowerBound, len(static)
	row.SpeedupTime, row.TimesTried = p.SpeedupTime, len(p.Search)
	row.Certified, row.FallsShort = p.Certified, p.FallsShort
	s := p.Spread
	row.Mean, row.Low, row.High = s.Mean, s.Low, s.High
	row.ShareOfGoal = s.Mean / row.goal()
	row.Chance, row.Trended, row.Runs = s.Chance, s.Trended, s.Runs
	return row
}

// Run solves the shard's settings that Dir does not hold yet.
func (j Job) Run(ctx context.Context) (*Result, error) {
	settings := j.Grid.Settings()
	s, err := j.openStore(len(settings))
	if err != nil {
		return nil, err
	}
	from, to := j.Shard.span(len(settings))
	var pending []int
	for i := from; i < to; i++ {
		if _, done := s.rows[i]; !done {
			pending = append(pending, i)
		}
	}

	opts, solved := j.Options, 0
	opts.Progress = nil // the settings are the progress
	var batch []Row     // settings with one r and one goal are solved together
	since := time.Now()
	err = j.Grid.Run(ctx, j.Graph, pending, opts, func(i int, p *dip.Plan, unreachable error) error {
		batch = append(batch, j.newRow(i, settings[i], p, unreachable))
		solved++
		if j.Options.Progress != nil {
			j.Options.Progress("sweeping", int64(solved), int64(len(pending)))
		}
		perGoal := len(j.Grid.Trends)
		nextInBatch := solved < len(pending) && pending[solved]/perGoal == i/perGoal
		if nextInBatch {
			return nil
		}
		for k := range batch {
			batch[k].Seconds = time.Since(since).Seconds() / float64(len(batch))
		}
		err := s.add(batch)
		batch, since = nil, time.Now()
		return err
	})
	if err != nil {
		return nil, err
	}
	result := s.result(from, to)
	result.Resumed = to - from - len(pending)
	return result, nil
}
