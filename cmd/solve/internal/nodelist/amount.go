// Package nodelist reads what a user says about a graph's nodes: lists of
// seeds, candidates and groups, and the amounts and deadlines that go with them.
package nodelist

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tapdip/tapdip/dip"
)

// Amount is a number of nodes or a value, or a percentage of all there is. The zero value is unset.
type Amount struct {
	value   float64
	percent bool
}

// NumberParser reads a finite number.
type NumberParser func(text string) (float64, error)

// ParseAmount reads "1000" or "25%".
func ParseAmount(text string, parse NumberParser) (Amount, error) {
	a, err := parseAny(text, parse)
	if err == nil && !a.percent && (a.value < 1 || a.value != math.Trunc(a.value) || a.value > math.MaxInt32) {
		return Amount{}, errors.New("want a positive whole number of nodes, or a percentage such as 25%")
	}
	return a, err
}

// ParseValue is ParseAmount for a value, which need not be whole.
func ParseValue(text string, parse NumberParser) (Amount, error) {
	a, err := parseAny(text, parse)
	if err == nil && a.value <= 0 {
		return Amount{}, errors.New("want a value above 0, or a percentage such as 25%")
	}
	return a, err
}

func parseAny(text string, parse NumberParser) (Amount, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	value, err := parse(strings.TrimSpace(number))
	switch {
	case err != nil:
		return Amount{}, err
	case !percent && value < 1000 && strings.HasSuffix(number, ".000"):
		return Amount{}, errors.New("the dot may mark thousands or decimals; write the number without it")
	case percent && !(value > 0 && value <= 100):
		return Amount{}, errors.New("a percentage must be above 0% and at most 100%")
	}
	return Amount{value: value, percent: percent}, nil
}

// Of returns the amount among so many nodes. A percentage is rounded up.
func (a Amount) Of(nodes int) int {
	if a.percent {
		return int(math.Ceil(a.value / 100 * float64(nodes) * (1 - 1e-14))) // or 7% of 100 would round up to 8
	}
	return int(a.value)
}

// OfValue returns the amount out of a total value.
func (a Amount) OfValue(total float64) float64 {
	if a.percent {
		return a.value / 100 * total
	}
	return a.value
}

// TotalValue returns what all the nodes of a graph are worth.
func TotalValue(v *dip.Values, nodes int) float64 {
	return floats.SumCompensated(slices.Sorted(maps.Values(v.ByID))) + float64(nodes-len(v.ByID))*v.Others
}

// valueOf returns what some nodes are worth.
func valueOf(v *dip.Values, ids []string) float64 {
	values := make([]float64, len(ids))
	for i, id := range ids {
		var listed bool
		if values[i], listed = v.ByID[id]; !listed {
			values[i] = v.Others
		}
	}
	return floats.SumCompensated(values)
}

// String returns the amount as ParseAmount reads it.
func (a Amount) String() string {
	text := strconv.FormatFloat(a.value, 'f', -1, 64)
	if a.percent {
		text += "%"
	}
	return text
}

var hoursIn = map[string]float64{"s": 1.0 / 3600, "m": 1.0 / 60, "h": 1, "d": 24, "w": 7 * 24}

// ParseDeadline reads a time in the unit of the delay law. If that is known to
// be the hour, the time may be written as 90m, 6h, 1h30m, 2d or 1w.
func ParseDeadline(text string, hours bool, parse NumberParser) (float64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	number := strings.TrimRight(text, "smhdw")
	unit, hasUnit := hoursIn[text[len(number):]]
	if !hasUnit {
		number, unit = text, 1
	}
	value, err := parse(strings.TrimSpace(number))
	if err != nil {
		if d, durationErr := time.ParseDuration(text); durationErr == nil { // several units, as in 1h30m
			value, unit, err = d.Hours(), 1, nil
		}
	}
	switch {
	case err != nil:
		return 0, err
	case value <= 0:
		return 0, errors.New("a deadline must be positive")
	case hasUnit && !hours:
		return 0, errors.New("a unit needs --fit, whose delays are in hours; " +
			"without it, give a plain number in the unit of --delay")
	}
	return value * unit, nil
}
