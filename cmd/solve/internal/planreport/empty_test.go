package planreport

import (
	"strings"
	"testing"

	"github.com/tapdip/tapdip/dip"
)

func TestABudgetThatBuysNothingSaysWhy(t *testing.T) {
	p := dip.Plan{Score: dip.Score{R: 1, Deadline: 10, TotalValue: 5}, Budget: 1}
	if got := (Result{Score: &p.Score, Plan: &p}).Answer(); !strings.HasPrefix(got, "No seed that the budget pays for") {
		t.Errorf("got %q", got)
	}
}
