package main

// sweepResult is the part of `solve sweep --json` that the benchmarks read.
type sweepResult struct {
	Rows []sweepRow `json:"rows"`
}

type sweepRow struct {
	R           float64  `json:"r"`
	Trend       int      `json:"trend"`
	Goal        int      `json:"goal"`
	Seeds       int      `json:"seeds"`
	StaticSeeds int      `json:"static_seeds"`
	SharedSeeds int      `json:"shared_seeds"`
	SpeedupTime float64  `json:"speedup_time"`
	ShareOfGoal float64  `json:"share_of_goal"`
	Certified   bool     `json:"certified"`
	TimesTried  int      `json:"times_tried"`
	SeedIDs     []string `json:"seed_ids"`
}
