package plan

import (
	"context"
	"errors"
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/plan/internal/match"
)

// A process is one value of a model's parameters.
type process struct {
	r     float64 // may be below 1
	delay dip.Delay
	prob  dip.Probability
}

func processOf(p fit.Process) process {
	out := process{r: p.R, delay: arcDelay(p.Delay)}
	if rule := p.Prob; rule != nil {
		out.prob = dip.DegreeProbability(rule.C, rule.InExponent, rule.OutExponent)
	}
	return out
}

// arcDelay returns a log-normal or Weibull law in the solver's terms.
func arcDelay(law fit.Law) dip.Delay {
	if law.Family == fit.LogNormal {
		return dip.LogNormalDelay(math.Log(law.Scale), law.Shape)
	}
	return dip.WeibullDelay(law.Shape, law.Scale)
}

// applyTo returns a problem under this process. Several stages are the caller's
// own, and keep their rates.
func (p process) applyTo(problem dip.Problem) dip.Problem {
	problem.Prob, problem.Delay = p.prob, p.delay
	if len(problem.Stages) == 1 {
		problem.Stages = []dip.Stage{{Active: problem.Stages[0].Active, Rate: max(p.r, 1)}}
	}
	return problem
}

func (p process) check() error { return p.applyTo(dip.Problem{Deadline: 1}).Check() }

// An estimate is what a fit says of the process.
type estimate struct {
	process
	// low and high are the interval for r, or 0 if there is none.
	low, high float64

	// draws holds, for each independent source of uncertainty, values of the
	// process that scatter as much as it does. df are their degrees of freedom.
	draws [][]process
	df    float64

	// spanHours is how long delays were followed, or 0 if that is unknown.
	spanHours float64
	// pastSpan is the share of arc delays that are longer than that.
	pastSpan float64
}

// confidence is the level of the intervals that a model works out itself.
const confidence = 0.95

// margin returns half the width of the interval that goes with a variance.
func (e *estimate) margin(variance float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: e.df}.Quantile(0.5+confidence/2) * math.Sqrt(variance)
}

// degreesOfFreedom keeps one or two topics from making an interval Cauchy's.
func degreesOfFreedom(topics int) float64 { return float64(max(topics-1, 2)) }

// estimate takes the best route that the fit allows.
func (m *Model) estimate(ctx context.Context) error {
	f := m.file
	if f.Network != nil {
		m.fitted = fromNetwork(f.Network)
		return nil
	}
	m.fitted = fromPaths(f)
	needed := m.opts.Delay == nil || m.usesClockRate()
	if f.Typical == nil || !needed {
		return nil
	}
	result, err := m.match(ctx)
	switch {
	case errors.Is(err, match.ErrNoFit):
		m.matchFailed = true
	case err != nil:
		return err
	default:
		m.matched = &result
		m.useMatch(result)
	}
	return nil
}

func (m *Model) usesClockRate() bool {
	return m.opts.R == 0 && m.file.Rate.Estimator == fit.EstimatorClock
}

// correctsRate says whether matching supplies r too. It knows the clock
// estimator's bias, and not the ratio's. And it may only lower r: a plan should
// not count on more speed-up than was seen, on the strength of an assumption.
func (m *Model) correctsRate() bool {
	return m.matched != nil && m.usesClockRate() && m.matched.R < m.file.Rate.R
}

func fromNetwork(n *fit.Network) estimate {
	e := estimate{
		process:   processOf(fit.Process{R: n.R, Delay: n.Delay, Prob: n.Prob}),
		low:       n.Low,
		high:      n.High,
		df:        degreesOfFreedom(n.Topics),
		spanHours: n.SpanHours,
		pastSpan:  1 - n.Delay.CDF(n.SpanHours),
	}
	var draws []process
	for _, draw := range n.Draws {
		draws = append(draws, processOf(draw))
	}
	if len(draws) > 1 {
		e.draws = [][]process{draws}
	}
	return e
}

// fromPaths takes the delay of a whole path for that of one arc.
func fromPaths(f *fit.File) estimate {
	e := estimate{process: process{r: f.Rate.R}, df: degreesOfFreedom(f.Rate.Topics)}
	if f.Delay != nil {
		e.delay = arcDelay(*f.Delay)
	}
	if f.Rate.Confidence > 0 {
		e.low, e.high = f.Rate.Low, f.Rate.High
		e.draws = [][]process{e.rateDraws(f.Rate.Confidence)}
	}
	return e
}

// rateDraws returns the process with r one standard error lower and higher, given
// the level of r's interval.
func (e *estimate) rateDraws(level float64) []process {
	t := distuv.StudentsT{Sigma: 1, Nu: e.df}.Quantile(0.5 + level/2)
	factor := math.Pow(e.high/e.low, 1/(2*t))
	lower, higher := e.process, e.process
	lower.r /= factor
	higher.r *= factor
	return []process{lower, higher}
}

func (m *Model) match(ctx context.Context) (match.Result, error) {
	g, prob := handle.Open(m.graph), m.opts.override(process{}).prob
	if prob == dip.ColumnProbability() && g.Out.Prob == nil {
		return match.Result{}, errors.New("the graph has no probabilities of its own; " +
			"read it with GraphOptions.ProbColumn, or give another Options.Prob")
	}
	var tried int64
	return match.Match(ctx, g, handle.Open(prob), m.file.Typical, match.Options{
		Seed:    m.opts.Seed,
		Threads: m.opts.Threads,
		Progress: func() {
			m.opts.Progress("matching the delays", tried, 0)
			tried++
		},
	})
}

// useMatch replaces the paths' law, and perhaps r, by the matched ones.
func (m *Model) useMatch(result match.Result) {
	e, like := &m.fitted, m.file.Typical
	e.delay = roundedDelay(result.Delay)
	e.spanHours = like.ToHour*result.R - like.PostHours[0] // on the clock before the trend
	e.pastSpan = 1 - result.Delay.CDF(e.spanHours)

	draws := make([]process, len(result.Draws))
	logRates := make([]float64, len(result.Draws))
	for i, draw := range result.Draws {
		draws[i], logRates[i] = processOf(draw), math.Log(draw.R)
	}
	if m.correctsRate() {
		e.r, e.df = rounded(result.R), degreesOfFreedom(like.Topics)
		factor := math.Exp(e.margin(stat.PopVariance(logRates, nil)))
		e.low, e.high = e.r/factor, e.r*factor
		e.draws = [][]process{draws}
		return
	}
	for i := range draws {
		draws[i].r = e.r
	}
	e.draws = [][]process{draws}
	if level := m.file.Rate.Confidence; level > 0 {
		e.draws = append(e.draws, e.rateDraws(level))
	}
}

// rounded keeps three digits, which is more than matching can tell. A plan can
// then be repeated with the printed values, and the shards of a sweep agree on
// them even where their machines' arithmetic differs in the last bits.
func rounded(x float64) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return y
}

func roundedDelay(law fit.Law) dip.Delay {
	if law.Family == fit.LogNormal {
		return dip.LogNormalDelay(rounded(math.Log(law.Scale)), rounded(law.Shape))
	}
	return dip.WeibullDelay(rounded(law.Shape), rounded(law.Scale))
}
