package certify

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// This file lets an order that the solver did not make compete with its plan.

// isCheaper reports whether a cost is below another by more than the rounding of their sums.
func isCheaper(cost, other float64) bool { return cost < other*(1-1e-9) }

// CheaperPrefix returns the length of an order's longest prefix that costs less than cost.
func CheaperPrefix(ctx context.Context, t engine.Task, o engine.Order, cost float64) (int, error) {
	cheaper, dearer := 0, o.Len+1
	for dearer-cheaper > 1 {
		k := min((cheaper+dearer)/2, 2*cheaper+1) // the order may be worked out only as far as it is asked for
		spent, err := o.Cost(ctx, t, k)
		if err != nil {
			return 0, err
		}
		if isCheaper(spent, cost) {
			cheaper = k
		} else {
			dearer = k
		}
	}
	return cheaper, nil
}

// Challenge certifies a prefix of a baseline's order that costs less than cost. If it
// cannot, the choice has no seeds. The order must not depend on any simulation.
// About estimate of its seeds seem to be enough.
func Challenge(
	ctx context.Context, e *engine.Engine, t engine.Task, o engine.Order, estimate int, cost float64,
) (c engine.Choice, err error) {
	if o.Len, err = CheaperPrefix(ctx, t, o, cost); err != nil || o.Len == 0 {
		return c, err
	}
	test := engine.Test{Purpose: engine.ForCertificate, Share: baselineShare, Anchor: 1}
	trial := e.NewTrial(t, test.Purpose, o, "comparing")
	isClose := float64(estimate) > 0.9*float64(o.Len)
	if isClose && t.RunSize() > cheapRun {
		// A proof is dear, and is not begun for a lead that is within the noise.
		const leastLead = 1 // standard error
		if promising, err := isPromising(ctx, trial, o.Len, leastLead); err != nil || !promising {
			return c, err
		}
	}
	return proveShortest(ctx, trial, estimate, proofOfRival(test))
}

// isPromising reports whether prefix k seems to meet the goals with a lead of so
// many standard errors. It stops as soon as that is clear.
func isPromising(ctx context.Context, trial *engine.Trial, k int, lead float64) (bool, error) {
	const unlikely = 2 // standard errors
	check := trimmer{Trial: trial, standard: screening, runs: firstRuns}
	for ; ; check.addRuns() {
		if err := check.Observe(ctx, []int{k}, check.runs); err != nil {
			return false, err
		}
		margin := check.margin(k) - lead
		isClear := margin < -unlikely || margin > surely && check.runs >= screening.fewestRuns
		if isClear || check.runs >= check.mostRuns() {
			return margin >= 0, nil
		}
	}
}
