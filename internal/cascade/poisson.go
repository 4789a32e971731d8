package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// dartMean is the mean of a Poisson law, as a step on a logarithmic scale. Step 0 is the mean 0.
type dartMean uint8

const (
	stepsInOctave = 7 // so that the last step is above any list's hazard
	leastMean     = 1.0 / 32
	tabledMeans   = 64 // the steps up to a mean of 16
	mostTabled    = 64 // a higher count is rarer than a draw can resolve
	guideBits     = 8
)

var dartMeans = func() (means [math.MaxUint8 + 1]float32) {
	for step := 1; step < len(means); step++ {
		if step <= stepsInOctave {
			means[step] = float32(leastMean * math.Exp2(float64(step)/stepsInOctave))
		} else {
			means[step] = 2 * means[step-stepsInOctave]
		}
	}
	return means
}()

// meanAbove returns a step whose mean is at least x > 0, and at most two steps more than it need be.
func meanAbove(x float32) dartMean {
	// The bits of a float are its binary logarithm, less at most 0.09.
	octaves := int64(math.Float32bits(x)) - int64(math.Float32bits(leastMean))
	step := dartMean(max(octaves*stepsInOctave>>23, 1))
	step += dartMean(oneIf(dartMeans[step] < x))
	return step + dartMean(oneIf(dartMeans[step] < x))
}

// poisson draws by inverting the distribution function, from where a guide table
// says to begin (Chen and Asau, 1974).
type poisson struct {
	guide [1 << guideBits]uint8
	cdf   [mostTabled]uint32 // the largest draw that gives at most each count
}

var poissons = func() (laws [tabledMeans]poisson) {
	for step := range laws {
		law, mean := &laws[step], float64(dartMeans[step])
		term, total := math.Exp(-mean), 0.0
		for k := range law.cdf {
			total += term
			term = float64(term * (mean / float64(k+1))) // the conversion forbids a fused multiply-add
			law.cdf[k] = uint32(min(total*(1<<32), math.MaxUint32))
		}
		law.cdf[mostTabled-1] = math.MaxUint32 // whatever the rounding
		count := uint8(0)
		for i := range law.guide {
			for uint32(i)<<(32-guideBits) > law.cdf[count] {
				count++
			}
			law.guide[i] = count
		}
	}
	return laws
}()

func (p *poisson) draw(bits uint32) uint32 {
	count := uint32(p.guide[bits>>(32-guideBits)])
	for bits > p.cdf[count%mostTabled] { // the remainder saves a check of the index
		count++
	}
	return count
}

// drawLarge draws for a mean past the tables, as the sum of draws for equal parts of it.
func (m dartMean) drawLarge(rng random.Stream) (count uint32) {
	parts := 1
	for ; m >= tabledMeans; m -= stepsInOctave {
		parts *= 2
	}
	for range parts {
		var bits uint64
		bits, rng = rng.Next()
		count += poissons[m].draw(uint32(bits))
	}
	return count
}
