package dip

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

// Delay is the law of the time that a message takes along one arc, at rate 1.
// The zero value is the paper's: Weibull with shape 4 and scale 1.
type Delay struct {
	family string
	params [2]float64
}

// delayParams names each family's parameters.
var delayParams = map[string][]string{
	"weibull":     {"shape", "scale"},
	"exponential": {"mean"},
	"lognormal":   {"mu", "sigma"},
	"constant":    {"value"},
}

func newDelay(family string, params ...float64) Delay {
	d := Delay{family: family}
	copy(d.params[:], params)
	return d
}

// WeibullDelay returns the law with P(delay > x) = exp(-(x/scale)^shape).
func WeibullDelay(shape, scale float64) Delay { return newDelay("weibull", shape, scale) }

// ExponentialDelay returns the exponential law with the given mean.
func ExponentialDelay(mean float64) Delay { return newDelay("exponential", mean) }

// LogNormalDelay returns the law whose logarithm is normal.
func LogNormalDelay(mu, sigma float64) Delay { return newDelay("lognormal", mu, sigma) }

// ConstantDelay returns the law under which every arc takes the same time.
func ConstantDelay(value float64) Delay { return newDelay("constant", value) }

// ParseDelay reads a law as [Delay.String] writes it:
//
//	weibull:shape=4,scale=1
//	exponential:mean=2       (or scale=2, or rate=0.5)
//	lognormal:mu=0,sigma=1   (or median=1 for mu=0)
//	constant:value=1
//
// Names may be left out, as in constant:1.
func ParseDelay(text string) (Delay, error) {
	family, list, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, " ", "")), ":")
	d := Delay{family: strings.ReplaceAll(family, "-", "")}
	if d.family == "exp" {
		d.family = "exponential"
	}
	names := delayParams[d.family]
	if names == nil {
		return Delay{}, fmt.Errorf("unknown delay law %q; use weibull:shape=4,scale=1, exponential:mean=1, "+
			"lognormal:mu=0,sigma=1 or constant:value=1", family)
	}
	errForm := fmt.Errorf("write the law as %s:%s=NUMBER", d.family, strings.Join(names, "=NUMBER,"))
	items := strings.Split(list, ",")
	if len(items) != len(names) {
		return Delay{}, errForm
	}
	var seen [2]bool
	for i, item := range items {
		name, number, named := strings.Cut(item, "=")
		if !named {
			name, number = names[i], item
		}
		value, err := strconv.ParseFloat(number, 64)
		name, value = usualParam(d.family, name, value)
		at := slices.Index(names, name)
		if err != nil || at < 0 || seen[at] {
			return Delay{}, errForm
		}
		d.params[at], seen[at] = value, true
	}
	return d, d.check()
}

// usualParam converts a parameter's other spellings to the one in delayParams.
func usualParam(family, name string, value float64) (string, float64) {
	switch family + ":" + name {
	case "exponential:scale":
		return "mean", value
	case "exponential:rate":
		return "mean", 1 / value
	case "lognormal:median":
		return "mu", math.Log(value)
	}
	return name, value
}

func (d Delay) orDefault() Delay {
	if d.family == "" {
		return WeibullDelay(4, 1)
	}
	return d
}

// String returns the law in the form that [ParseDelay] reads.
func (d Delay) String() string {
	d = d.orDefault()
	var items []string
	for i, name := range delayParams[d.family] {
		items = append(items, name+"="+strconv.FormatFloat(d.params[i], 'g', -1, 64))
	}
	return d.family + ":" + strings.Join(items, ",")
}

func (d Delay) check() error {
	for i, name := range delayParams[d.family] {
		switch value := d.params[i]; {
		case name == "mu" && !(math.Abs(value) <= 27):
			return fmt.Errorf("the delay's mu must be a number from -27 to 27, not %g", value)
		case name != "mu" && !isTime(value):
			return fmt.Errorf("the delay's %s must be a positive number (%s), not %g", name, timeRange, value)
		}
	}
	return nil
}

func (d Delay) quantile(p float64) float64 {
	d = d.orDefault()
	switch a, b := d.params[0], d.params[1]; d.family {
	case "weibull":
		return distuv.Weibull{K: a, Lambda: b}.Quantile(p)
	case "exponential":
		return -a * math.Log1p(-p)
	case "lognormal":
		return distuv.LogNormal{Mu: a, Sigma: b}.Quantile(p)
	default:
		return a
	}
}
