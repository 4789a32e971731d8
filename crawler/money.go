package crawler

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// Money is an exact amount in millionths of a US dollar. In JSON it is a
// number of dollars.
type Money int64

// Dollar is one US dollar.
const Dollar Money = 1e6

// Dollars returns the nearest amount to a number of dollars, which must be
// from 0 to a billion.
func Dollars(d float64) (Money, error) {
	if !(d >= 0 && d <= 1e9) {
		return 0, fmt.Errorf("%v is not an amount of dollars from 0 to a billion", d)
	}
	return Money(math.Round(d * float64(Dollar))), nil
}

func (m Money) dollars() float64 { return float64(m) / float64(Dollar) }

// String spells the amount as "$1.50", or "$0.005" if it has part of a cent.
func (m Money) String() string { return strings.TrimSuffix(fmt.Sprintf("$%.3f", m.dollars()), "0") }

// MarshalJSON spells the amount in dollars.
func (m Money) MarshalJSON() ([]byte, error) { return json.Marshal(m.dollars()) }

// UnmarshalJSON reads an amount in dollars.
func (m *Money) UnmarshalJSON(text []byte) error {
	var d float64
	err := json.Unmarshal(text, &d)
	if err == nil {
		*m, err = Dollars(d)
	}
	return err
}

// Pay is how a source must make every request that costs money. It sets aside
// as much of most as the budget allows, durably, and calls send with that
// amount; if the budget cannot allow least, it returns an error instead.
//
// send must ask for no more than the amount can buy, and return the cost. If
// it cannot know the cost, as when the reply was lost, it returns the whole
// amount with its error.
type Pay func(least, most Money, send func(granted Money) (cost Money, err error)) error

var errBudget = errors.New("the budget is spent")

// A ledger is what a folder's crawl has cost.
type ledger struct {
	// Spent includes the requests in flight, at the most that they can cost. A
	// crash leaves them so, which is why the budget can never be passed.
	Spent Money `json:"spent"`
	// Unconfirmed is the part of Spent that no reply has confirmed.
	Unconfirmed Money `json:"unconfirmed,omitempty"`
}

// pay returns a Pay that adds its costs to *subtotal, too. Call it, and what it
// returns, without the lock. The costs are stored by the next commit.
func (c *crawl) pay(subtotal *Money) Pay {
	return func(least, most Money, send func(Money) (Money, error)) error {
		granted, err := c.reserve(least, most)
		if err != nil {
			return err
		}
		cost, err := send(granted)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.inFlight -= granted
		c.state.Spent += cost - granted
		if confirmed := err == nil || cost < granted; confirmed {
			c.state.Unconfirmed -= granted
		}
		*subtotal += cost
		return err
	}
}

// frugal returns a Pay that grants only the least. While replies are being lost,
// it keeps the doubt about their cost from eating the budget.
func (p Pay) frugal() Pay {
	return func(least, _ Money, send func(Money) (Money, error)) error { return p(least, least, send) }
}

// reserve writes into the ledger as much of most as the budget allows, and returns that.
func (c *crawl) reserve(least, most Money) (Money, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.Budget > 0 {
		most = min(most, c.Budget-c.state.Spent)
	}
	if most < least {
		if c.inFlight > 0 && most+c.inFlight >= least {
			held := errors.New("another request holds the rest of the budget")
			return 0, &Failure{Action: Wait, Until: c.now().Add(time.Second), Err: held}
		}
		return 0, errBudget
	}
	c.inFlight += most
	c.state.Spent += most
	c.state.Unconfirmed += most
	if err := c.commit(nil, nil, nil); err != nil {
		return 0, &Failure{Action: Stop, Err: err}
	}
	return most, nil
}

// topicPrice is what to set aside for a capped topic, with a fifth to spare, as
// a sample can come out larger than planned. Without a cap nobody can say.
func (c *Config) topicPrice(t Terms) Money { return Money(c.MaxRetweets) * t.RetweetPrice * 6 / 5 }

// canBegin reports whether the budget can finish one more topic as well as
// those that have begun. Half a topic is of no use to the analysis.
func (c *crawl) canBegin() bool {
	price := c.topicPrice(c.terms)
	if price == 0 || c.Budget == 0 {
		return true
	}
	needed := c.state.Spent - c.inFlight + price // a page in flight is part of its topic's price
	for _, t := range c.active {
		if t.Begun {
			needed += max(0, price-t.Cost)
		}
	}
	return needed <= c.Budget
}
