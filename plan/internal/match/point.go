package match

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tapdip/tapdip/fit"
)

// A point is r and a delay law, in coordinates that serve both families. It
// stands for a process, or for what the clock estimator makes of one.
type point [3]float64

// The coordinates.
const (
	logRate   = iota
	location  // the mean of the log delay
	logSpread // the logarithm of the log delay's deviation
)

// The logarithm of a Weibull variate of shape and scale 1 has this mean and deviation.
const (
	weibullLogMean      = -0.5772156649015329 // −γ
	weibullLogDeviation = 1.282549830161864   // π/√6
)

func pointOf(r float64, law fit.Law) point {
	mean, deviation := math.Log(law.Scale), law.Shape
	if law.Family == fit.Weibull {
		mean, deviation = mean+weibullLogMean/law.Shape, weibullLogDeviation/law.Shape
	}
	return point{logRate: math.Log(r), location: mean, logSpread: math.Log(deviation)}
}

func (p point) process(family fit.Family) fit.Process {
	law := fit.Law{Family: family, Shape: math.Exp(p[logSpread]), Scale: math.Exp(p[location])}
	if family == fit.Weibull {
		law.Shape = weibullLogDeviation / law.Shape
		law.Scale *= math.Exp(-weibullLogMean / law.Shape)
	}
	return fit.Process{R: math.Exp(p[logRate]), Delay: law}
}

// plus returns p + factor·q.
func (p point) plus(factor float64, q point) point {
	for i := range p {
		p[i] += factor * q[i]
	}
	return p
}

func (p point) minus(q point) point { return p.plus(-1, q) }

// size returns the largest coordinate, whatever its sign.
func (p point) size() float64 { return max(math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2])) }

// The processes that are tried lie between these. The spreads are those of
// Weibull shapes from 8 down to 0.16.
var (
	lowest  = point{logRate: -7, location: -20, logSpread: math.Log(0.16)}
	highest = point{logRate: 7, location: 20, logSpread: math.Log(8)}
)

func (p point) bounded() point {
	for i := range p {
		p[i] = min(max(p[i], lowest[i]), highest[i])
	}
	return p
}

// A jacobian holds how the clock fit moves with each coordinate of the process.
type jacobian [3]point

var identity = jacobian{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

// leastSlope keeps a step finite where the clock fit hardly responds. That
// happens for narrow laws, whose spread is lost among paths of different lengths.
const leastSlope = 0.15

// solve returns the process near from whose clock fit differs from that of from
// by change. The spread is chosen first and kept in bounds; r and the location
// then make up for whatever it was given.
func (j jacobian) solve(from, change point) point {
	const longestStep = 1
	clip := func(step float64) float64 { return min(max(step, -longestStep), longestStep) }

	// fixedSpread is the step that matches r and the location alone.
	fixedSpread := func(change point) point {
		a, b := j[logRate], j[location]
		determinant := max(a[logRate]*b[location]-b[logRate]*a[location], leastSlope)
		return point{
			logRate:  (change[logRate]*b[location] - change[location]*b[logRate]) / determinant,
			location: (change[location]*a[logRate] - change[logRate]*a[location]) / determinant,
		}
	}
	// spreadLeft is the part of a change in the spread that this step leaves.
	spreadLeft := func(change point) float64 {
		step := fixedSpread(change)
		return change[logSpread] - step[logRate]*j[logRate][logSpread] - step[location]*j[location][logSpread]
	}

	to := from
	to[logSpread] += clip(spreadLeft(change) / max(spreadLeft(j[logSpread]), leastSlope))
	to = to.bounded()
	rest := fixedSpread(change.plus(from[logSpread]-to[logSpread], j[logSpread]))
	to[logRate] += clip(rest[logRate])
	to[location] += clip(rest[location])
	return to.bounded()
}

// errorsOf returns six changes to f whose covariance is the sum of the fits': a
// pair along each principal axis, √3 deviations out.
func errorsOf(f, other fit.TypicalFit) []point {
	covariance := mat.NewSymDense(3, nil)
	for i := range 3 {
		for j := range 3 {
			covariance.SetSym(i, j, f.Covariance[i][j]+other.Covariance[i][j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	var changes []point
	for axis, variance := range eigen.Values(nil) {
		for _, sign := range []float64{-1, 1} {
			factor := func(i int) float64 { return math.Exp(sign * math.Sqrt(3*max(variance, 0)) * axes.At(i, axis)) }
			law := fit.Law{Family: f.Delay.Family, Scale: f.Delay.Scale * factor(1), Shape: f.Delay.Shape * factor(2)}
			changes = append(changes, pointOf(f.R*factor(0), law).minus(pointOf(f.R, f.Delay)))
		}
	}
	return changes
}
