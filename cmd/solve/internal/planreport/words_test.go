package planreport

import (
	"strings"
	"testing"

	"github.com/tapdip/tapdip/dip"
)

func TestOnlySeedsThatMeetTheGoalAreSetAgainstTheBound(t *testing.T) {
	for _, c := range []struct {
		plan       dip.Plan
		text, card string
	}{
		{
			plan: dip.Plan{Certified: true, LowerBound: 2},
			text: "No set of fewer than 2 can meet the goal.", card: "any answer needs at least 2",
		},
		{
			plan: dip.Plan{FallsShort: true, LowerBound: 2}, // as when only a group's goal is missed
			text: "That falls short: meeting the goal in full takes at least 2 seeds.", card: "which takes at least 2",
		},
		{
			plan: dip.Plan{Certified: true, FallsShort: true, LowerBound: 3},
			text: "That falls short: meeting the goal in full takes at least 3 seeds.", card: "which takes at least 3",
		},
		{
			plan: dip.Plan{Certified: true, FallsShort: true, LowerBound: 1, CostLowerBound: 12.59},
			text: "That falls short: meeting the goal in full costs at least 12.5.", card: "short of the goal",
		},
	} {
		c.plan.Score = dip.Score{R: 1, Goal: 10, Seeds: []string{"a", "b"}, Spread: dip.Spread{Mean: 10}}
		r := Result{Score: &c.plan.Score, Plan: &c.plan}
		files, err := r.Files(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var page strings.Builder
		if err := files[len(files)-1].Write(&page); err != nil {
			t.Fatal(err)
		}
		if got := r.Comparison(); got != c.text || !strings.Contains(page.String(), c.card) {
			t.Errorf("got %q, want %q, and %q on the page", got, c.text, c.card)
		}
	}
}

func TestABaselineThatFallsShortHasNoCount(t *testing.T) {
	met, short := dip.Baseline{Seeds: 7}, dip.Baseline{Seeds: 99, FallsShort: true}
	for want, pair := range map[string][2]dip.Baseline{
		"highest degree needs about 7 seeds; random choice about 7 seeds":                 {met, met},
		"highest degree needs about 7 seeds; random choice was not seen to meet the goal": {met, short},
		"highest degree was not seen to meet the goal; random choice needs about 7 seeds": {short, met},
	} {
		if got := baselines(pair[0], pair[1]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALooseBoundIsCalledSo(t *testing.T) {
	p := dip.Plan{Score: dip.Score{R: 4, Deadline: 10}, SpeedupTime: 5, LowerBound: 27, LooseBound: true}
	for chance, want := range map[float64]string{0: "when the trend comes late", 0.9: "for a chance"} {
		got := Result{Score: &p.Score, Plan: &p, Chance: chance}.Comparison()
		if !strings.Contains(got, "27 can meet the goal. That bound is loose here, as it is "+want) {
			t.Errorf("for the chance %g: %q", chance, got)
		}
	}
}

func TestWithCostsTheBoundIsOnTheCost(t *testing.T) {
	p := dip.Plan{Score: dip.Score{R: 1, Cost: 5}, LowerBound: 2, LooseBound: true}
	got := Result{Score: &p.Score, Plan: &p, Costs: map[string]float64{"a": 5}}.Comparison()
	if !strings.HasPrefix(got, "The lower bound, a cost of 0, is loose here") {
		t.Errorf("got %q", got)
	}
}
