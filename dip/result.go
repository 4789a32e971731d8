package dip

// Score is how a set of seeds fares in simulations of the true process.
type Score struct {
	Graph    GraphInfo `json:"graph"`
	R        float64   `json:"r"`     // the first stage's rate, or 1
	Trend    int       `json:"trend"` // the first stage's threshold, or 0
	Stages   []Stage   `json:"stages,omitempty"`
	Goal     int       `json:"goal"`
	Deadline float64   `json:"deadline"`

	Model  Model `json:"model"`
	Active int   `json:"active,omitempty"` // the number of Problem.Active

	// Under Problem.Values, every goal, spread, curve and upper bound is in value. Whole
	// numbers such as Goal are then rounded, and have fields beside them that are not.
	GoalValue  float64 `json:"goal_value,omitempty"`
	TotalValue float64 `json:"total_value,omitempty"` // of all nodes; 0 without values
	// Heads is the spread in nodes, where Spread is in value.
	Heads *Spread `json:"heads,omitempty"`

	// Seeds leaves out the active nodes, and is empty if a plan needs no others.
	Seeds []string `json:"seeds"`
	Cost  float64  `json:"cost,omitempty"` // where candidates have costs

	Spread Spread        `json:"spread"`
	Groups []GroupSpread `json:"groups,omitempty"`
	// UncertainR is the spread with r drawn from Options.RateQuantile.
	UncertainR *Spread `json:"uncertain_r,omitempty"`
	// Timeline is filled under Options.Curves.
	Timeline []Moment `json:"timeline,omitempty"`
	// Explanation is the place for what [Explain] says of this score.
	Explanation *Explanation `json:"explanation,omitempty"`

	Warnings []string `json:"warnings"`
}

// Spread describes the number of nodes that are active by a deadline, or their value.
type Spread struct {
	Mean float64 `json:"mean"`
	// Low is below the true mean with 99% confidence, whatever the distribution.
	// High is the 99% bound from above by the normal approximation, which a
	// rare, huge cascade can defeat.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	Runs int     `json:"runs"`
	// Chance is the share of runs that reach the goal; for the whole graph, that
	// reach every goal. It is 1 where there is none.
	Chance float64 `json:"chance"`
	// Trended is the share of runs that trend, and TrendTime their median time.
	Trended   float64 `json:"trended"`
	TrendTime float64 `json:"trend_time"`
	// Nine runs in ten end between P05 and P95.
	P05 int `json:"p05"`
	P95 int `json:"p95"`
	// P05Value and P95Value are the same before rounding, under Problem.Values.
	P05Value float64 `json:"p05_value,omitempty"`
	P95Value float64 `json:"p95_value,omitempty"`
}

// GroupSpread is the spread within one group.
type GroupSpread struct {
	Name     string  `json:"name"`
	Members  int     `json:"members"`
	Goal     int     `json:"goal"`
	Deadline float64 `json:"deadline"`
	Spread   Spread  `json:"spread"`

	// These are set under Problem.Values, as in a [Score].
	GoalValue  float64 `json:"goal_value,omitempty"`
	TotalValue float64 `json:"total_value,omitempty"`
}

// Moment is the number of active nodes at a time, with the band of nine runs in ten.
type Moment struct {
	Time float64 `json:"time"`
	Mean float64 `json:"mean"`
	P05  int     `json:"p05"`
	P95  int     `json:"p95"`
	// These are set under Problem.Values, as in a [Spread].
	P05Value float64 `json:"p05_value,omitempty"`
	P95Value float64 `json:"p95_value,omitempty"`
}

// Plan is a chosen set of seeds, most valuable first, with its score.
type Plan struct {
	Score
	Method Method `json:"method"`
	// Certified says that, with 99% confidence, the true mean is at least 99% of
	// every goal; or that the goals are reached with Problem.Chance.
	Certified bool `json:"certified"`
	// SpeedupTime is when the search planned to trend; the deadline if it did not.
	SpeedupTime float64 `json:"speedup_time"`

	// With 99% confidence, no set of fewer than LowerBound seeds meets the goals in
	// full, and none that costs less than CostLowerBound. They can be above the
	// plan's own size and cost, if it falls short. Maximize leaves both 0.
	LowerBound     int     `json:"lower_bound"`
	CostLowerBound float64 `json:"cost_lower_bound,omitempty"`
	// LooseBound says that the bound is below 80% of the plan, and without costs at least
	// two seeds below it. Such a gap says little about the seeds. It is common under
	// Problem.Chance and Problem.KeepInFlight, and where the topic trends late.
	LooseBound bool `json:"loose_bound,omitempty"`
	// FallsShort says that the seeds miss some goal, so that they are not optimal
	// whatever the bounds are. Either they are not certified and their mean is below
	// it, or a bound is above them; that can befall certified seeds too, which
	// promise only 99% of each goal. Maximize leaves it false.
	FallsShort bool `json:"falls_short,omitempty"`

	// UpperBound and Ratio are set by Maximize, under the method Certified. With 99%
	// confidence, no k candidates reach more than UpperBound on average, and these
	// seeds reach at least the share Ratio of what the best do. With Groups, both are
	// of the sum over the goals, in which none counts past its goal.
	UpperBound float64 `json:"upper_bound,omitempty"`
	Ratio      float64 `json:"ratio,omitempty"`
	// Budget is the problem's. The best are then any candidates that it pays for, however many.
	Budget float64 `json:"budget,omitempty"`

	// StaticSeeds is the answer for r = 1. It is empty if there is none, and
	// also if the active nodes are enough at r = 1, which StaticNeedsNone then says.
	StaticSeeds     []string `json:"static_seeds"`
	StaticCost      float64  `json:"static_cost,omitempty"`
	StaticNeedsNone bool     `json:"static_needs_none,omitempty"`

	Baselines []Baseline `json:"baselines,omitempty"`
	// Reach is filled under Options.Curves.
	Reach []ReachCurve `json:"reach,omitempty"`

	// Search lists the speed-up times that were tried, in the order of trying.
	Search []Probe `json:"search,omitempty"`
	// Samples counts the RR sets behind the choice.
	Samples int `json:"samples"`
}

// Baseline is about how many seeds an obvious way of choosing needs.
type Baseline struct {
	Name  string  `json:"name"` // "degree" or "random"
	Seeds int     `json:"seeds"`
	Cost  float64 `json:"cost,omitempty"`
	// FallsShort says that no number of seeds in this order was seen to meet the
	// goals, as can happen under KeepInFlight. Seeds is then all the candidates.
	FallsShort bool `json:"falls_short,omitempty"`
}

// ReachCurve is the mean spread against the number of seeds, for one order.
type ReachCurve struct {
	Name  string    `json:"name"` // "plan", "degree" or "random"
	Seeds []int     `json:"seeds"`
	Mean  []float64 `json:"mean"`
	Cost  []float64 `json:"cost,omitempty"` // of so many seeds, where candidates have costs
}

// Probe is what trending at a given time would cost, by the RR sets. Under
// Certified that is H(t), and under Paper it is H′(t).
type Probe struct {
	Time float64 `json:"time"`
	Cost float64 `json:"cost"`
	// AtLeast says that the search gave up at Cost, knowing a cheaper time.
	AtLeast bool `json:"at_least,omitempty"`
}
