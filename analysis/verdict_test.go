package analysis

import (
	"strings"
	"testing"

	"github.com/tapdip/tapdip/fit"
)

func TestAnInconclusiveVerdictClaimsNoChange(t *testing.T) {
	rate := fit.Rate{Estimate: fit.Estimate{R: 1.04, Low: 0.99, High: 1.09}, Confidence: 0.95, Topics: 20}
	placebo := &fit.PlaceboCheck{Estimate: fit.Estimate{R: 0.96, Low: 0.91, High: 1.01}}
	clock := &ClockSummary{Rate: rate, Placebo: placebo, Delays: make([]fit.PooledLaw, 1)}
	s := study{topics: make([]topic, 20), clock: clock}
	if v := s.verdict(); v.Outcome != Inconclusive || !strings.HasSuffix(v.Text, "false trend times gives 0.96.") {
		t.Errorf("got %+v", v)
	}
}
