package planreport

import (
	"fmt"
	"math"

	"github.com/tapdip/tapdip/internal/words"
)

// Ratio is the proved share of the best possible reach, rounded down. It is empty where there is none.
func (r Result) Ratio() string {
	if r.Plan == nil || r.Plan.UpperBound == 0 {
		return ""
	}
	return percentDown(r.Plan.Ratio)
}

// percentDown writes a share in whole percent, for where rounding up would flatter.
func percentDown(share float64) string { return words.Percent(math.Floor(100*share+1e-9) / 100) }

// againstTheBest says how the seeds of maximize stand against any others.
func (r Result) againstTheBest() string {
	if r.Ratio() == "" {
		return ""
	}
	opening, limit, counted := "With", "", ""
	if r.Plan.Budget > 0 {
		limit = " for that budget"
	}
	if r.Fit != nil { // a model from data is easily taken for the world
		opening = "In this model, and with"
	}
	if len(r.Score.Groups) > 0 {
		counted = " in the sum over the goals, with none counted past its goal"
	}
	text := fmt.Sprintf("%s 99%% confidence, that is at least %s of the best possible%s, which is at most %s%s.",
		opening, r.Ratio(), limit, atMost(r.Plan.UpperBound), counted)

	const loose = 0.8
	if r.Plan.Ratio < loose { // as with few samples or runs, a late trend, or keep
		text += " The proof is loose here, so the true share may be much higher."
	}
	return text
}

// atMost is nodes for an upper bound, which must not be rounded down.
func atMost(x float64) string {
	scale := shownScale(x)
	return nodes(math.Ceil(x*scale-1e-9) / scale)
}
