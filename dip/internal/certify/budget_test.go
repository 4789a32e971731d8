package certify

import (
	"testing"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

func TestTheSharesOfTheErrorSumToNoMoreThanTheWhole(t *testing.T) {
	if sum := 2 * (greedyShare + improvedShare + baselineShare); sum > 1 {
		t.Errorf("the orders' shares sum to %g", sum)
	}
	order := engine.Order{Len: 30}
	for anchor := 1; anchor <= order.Len; anchor++ {
		var sum float64
		for k := 1; k <= order.Len; k++ {
			sum += prefixShare(engine.Test{Share: 1, Anchor: anchor}, k)
		}
		for set := range 1000 {
			sum += partFor(numberAfterPrefixes(order)+set, 1)
		}
		if sum > 1 || sum < 0.7 {
			t.Errorf("around %d, the shares of the prefixes and the other sets sum to %g", anchor, sum)
		}
	}
}
