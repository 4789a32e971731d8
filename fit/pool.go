package fit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/stats"
)

// ErrNoTopics is returned when there is nothing to pool.
var ErrNoTopics = errors.New("no topic has a clock fit")

// minForecastTopics is the number of topics from which their spread says
// anything about a new one.
const minForecastTopics = 3

// Pooled is the distribution of r across topics.
type Pooled struct {
	// Measurement is the mean of log r, which gives the typical (median) r.
	Measurement
	// Tau is the standard deviation of the topics' true log r, without the noise
	// of their estimates.
	Tau    float64
	Topics int
}

// Pool fits a normal random-effects model to the topics' log r by restricted
// maximum likelihood (REML). The variance of the mean is Hartung and Knapp's,
// but never less than the classical one. A single topic is returned as it is.
//
// Every variance and every DF must be positive.
func Pool(topics []Measurement) (Pooled, error) {
	for i, t := range topics {
		if !finite(t.LogR) || !positive(t.Variance) || !positive(t.DF) {
			return Pooled{}, fmt.Errorf("measurement %d needs a finite log r and a positive variance and DF: %+v", i, t)
		}
	}
	switch len(topics) {
	case 0:
		return Pooled{}, ErrNoTopics
	case 1:
		return Pooled{Measurement: topics[0], Topics: 1}, nil
	}
	between := betweenVariance(topics)
	mean, weight, misfit := weightedMean(topics, between)
	df := float64(len(topics) - 1)
	return Pooled{
		Measurement: Measurement{LogR: mean, Variance: max(misfit/df, 1) / weight, DF: df},
		Tau:         math.Sqrt(between),
		Topics:      len(topics),
	}, nil
}

// Forecast returns the distribution of the true r of a new topic. It allows for
// the spread between topics and for the uncertainty of their mean. It is nil for
// fewer than three topics.
func (p Pooled) Forecast() *Forecast {
	if p.Topics < minForecastTopics {
		return nil
	}
	return &Forecast{LogT: &LogT{Location: p.LogR, Scale: math.Sqrt(p.Tau*p.Tau + p.Variance), DF: p.DF}}
}

// weightedMean weighs each topic by the inverse of its total variance. It also
// returns the sum of the weights and the weighted sum of squared residuals.
func weightedMean(topics []Measurement, between float64) (mean, weight, misfit float64) {
	for _, t := range topics {
		w := 1 / (t.Variance + between)
		weight += w
		mean += w * t.LogR
	}
	mean /= weight
	for _, t := range topics {
		misfit += (t.LogR - mean) * (t.LogR - mean) / (t.Variance + between)
	}
	return mean, weight, misfit
}

// betweenVariance returns the REML estimate of τ². The restricted likelihood can
// have several peaks, so a grid finds the highest before golden-section search
// refines it.
func betweenVariance(topics []Measurement) float64 {
	deviance := func(between float64) float64 {
		_, weight, sum := weightedMean(topics, between)
		for _, t := range topics {
			sum += math.Log(t.Variance + between)
		}
		return sum + math.Log(weight)
	}
	logs := make([]float64, len(topics))
	for i, t := range topics {
		logs[i] = t.LogR
	}
	best, least := 0.0, deviance(0)
	// The grid halves down from a value that is surely too large.
	const gridPoints = 60
	between := float64(len(topics)) * stat.Variance(logs, nil)
	for range gridPoints {
		if d := deviance(between); d < least {
			best, least = between, d
		}
		between /= 2
	}
	low, high := best/2, best*2
	for high-low > 1e-9*best {
		cut := (high - low) / math.Phi
		if deviance(high-cut) < deviance(low+cut) {
			high = low + cut
		} else {
			low = high - cut
		}
	}
	return (low + high) / 2
}

// A PooledLaw is one family of delay laws, summed up over topics.
type PooledLaw struct {
	// Law has the median parameters of the topics for which the family converged.
	Law
	// AIC is summed over all topics. Lower is better.
	AIC float64 `json:"aic"`
	// Distance is the median of those topics' [FamilyFit] distances.
	Distance float64 `json:"distance"`
	// Best counts the topics for which this was the better family.
	Best int `json:"best_for_topics"`
}

// PoolDelays returns the pooled delay law of each family that converged for
// any topic, the best by summed AIC first.
func PoolDelays(fits []ClockFit) []PooledLaw {
	var laws []PooledLaw
	for _, family := range []Family{LogNormal, Weibull} {
		pooled := PooledLaw{Law: Law{Family: family}}
		var shapes, scales, distances []float64
		for _, fit := range fits {
			for rank, f := range fit.Families {
				if f.Delay.Family != family {
					continue
				}
				pooled.AIC += aic(clockParameters, f.LogLik)
				if rank == 0 {
					pooled.Best++
				}
				if f.Converged {
					shapes = append(shapes, f.Delay.Shape)
					scales = append(scales, f.Delay.Scale)
					distances = append(distances, f.Distance)
				}
			}
		}
		shape, errShape := stats.Median(shapes, 0.5)
		scale, errScale := stats.Median(scales, 0.5)
		distance, errDistance := stats.Median(distances, 0.5)
		if errors.Join(errShape, errScale, errDistance) == nil {
			pooled.Shape, pooled.Scale, pooled.Distance = shape.Median, scale.Median, distance.Median
			laws = append(laws, pooled)
		}
	}
	if len(laws) == 2 && laws[1].AIC < laws[0].AIC {
		laws[0], laws[1] = laws[1], laws[0]
	}
	return laws
}
