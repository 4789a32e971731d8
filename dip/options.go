package dip

import "github.com/tapdip/tapdip/dip/internal/engine"

// Method is a way of choosing seeds.
type Method string

// The methods.
const (
	// Certified searches on few RR sets and proves its answer by simulation.
	Certified Method = "certified"
	// Paper is FAST, MMinSeed and Multi-IM. It promises 1 - ε of each threshold,
	// but not under KeepInFlight, which it plans without.
	Paper Method = "paper"
	// IMM is Paper with the sample rule of IMM (Tang, Shi and Xiao, 2015).
	IMM Method = "imm"
)

// Options says how to compute. The zero value is ready to use.
type Options struct {
	Method Method // Certified if empty

	// Epsilon is the paper's ε, 0.1 if 0. Samples grow as 1/ε². Under Certified
	// it affects how few seeds are found, but never the certificate.
	Epsilon float64
	// Delta is the paper's δ, 1/nodes if 0. Certified does not use it.
	Delta float64

	// Runs is the number of simulations of seeds that need no certificate. If it
	// is 0 there are 10,000, or fewer where cascades are large. Under Certified,
	// Maximize also makes fewer for a larger Epsilon.
	Runs int

	// Baselines also finds how many seeds the obvious choices would need.
	Baselines bool
	// Curves also measures what a report draws.
	Curves bool
	// RateQuantile, if set, is the quantile function of an uncertain r. The seeds
	// are then also simulated with r drawn from it. It needs exactly one stage.
	RateQuantile func(p float64) float64

	Seed      uint64 // decides all randomness
	Threads   int    // 0 for all cores
	MaxMemory int64  // in bytes, the program and the graph included; 0 for no limit

	// Progress, if set, is told of long work, from any goroutine. A total of 0
	// is unknown.
	Progress func(stage string, done, total int64)
}

const maxRuns = 10_000_000

// Check reports the first fault in o.
func (o Options) Check() error {
	switch {
	case o.Method != "" && o.Method != Certified && o.Method != Paper && o.Method != IMM:
		return invalidf("Options.Method must be certified, paper or imm, not %q", o.Method)
	case o.Epsilon != 0 && !(o.Epsilon >= 0.001 && o.Epsilon < 1):
		return invalidf("Options.Epsilon must be at least 0.001 and below 1, not %g", o.Epsilon)
	case !(o.Delta >= 0 && o.Delta < 1):
		return invalidf("Options.Delta must be above 0 and below 1, not %g", o.Delta)
	case o.Runs < 0 || o.Runs == 1 || o.Runs > maxRuns:
		return invalidf("Options.Runs must be from 2 to %d, not %d", maxRuns, o.Runs)
	}
	return nil
}

func (o Options) withDefaults(nodes int) Options {
	if o.Method == "" {
		o.Method = Certified
	}
	if o.Epsilon == 0 {
		o.Epsilon = engine.DefaultEpsilon
	}
	if o.Delta == 0 {
		o.Delta = 1 / float64(max(nodes, 2))
	}
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	return o
}
