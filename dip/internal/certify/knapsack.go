package certify

import (
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// knapsack is what nodes are worth: those that are active anyway, and the
// candidates in lots of nearly equal worth for their cost, the best first.
type knapsack struct {
	given float64
	lots  []lot
}

type lot struct {
	worth, cost float64
	topRate     float64 // of any member's worth to its cost
}

func newKnapsack(c cover.Candidates, nodes int, worthOf func(v uint32) float64) (k knapsack) {
	const droppedBits = 23 - 4 // a lot's rates share a float's exponent and four further bits
	for _, v := range c.Active {
		k.given += worthOf(v)
	}
	lots := make([]lot, 1<<(31-droppedBits))
	for i := range c.Count(nodes) {
		v := c.At(i)
		switch worth, cost := worthOf(v), c.Cost(v); {
		case worth <= 0:
		case cost == 0:
			k.given += worth
		default:
			l := &lots[math.Float32bits(float32(min(worth/cost, 1e38)))>>droppedBits]
			l.worth, l.cost, l.topRate = l.worth+worth, l.cost+cost, max(l.topRate, worth/cost)
		}
	}
	slices.Reverse(lots)
	k.lots = slices.Clone(slices.DeleteFunc(lots, func(l lot) bool { return l.cost == 0 }))
	return k
}

// leastCost returns a cost below which no seeds are worth so much together.
func (k knapsack) leastCost(worth float64) (spent float64) {
	worth -= k.given
	if worth <= 0 {
		return 0
	}
	for _, l := range k.lots {
		if l.worth >= worth {
			return spent + worth/l.topRate
		}
		spent, worth = spent+l.cost, worth-l.worth
	}
	return math.Inf(1)
}

// mostWorth returns a worth that no seeds of at most the given cost exceed together.
func (k knapsack) mostWorth(cost float64) float64 {
	worth := k.given
	for _, l := range k.lots {
		if l.cost > cost {
			return worth + min(cost*l.topRate, l.worth)
		}
		worth, cost = worth+l.worth, cost-l.cost
	}
	return worth
}
