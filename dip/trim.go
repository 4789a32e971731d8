package dip

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/dip/internal/confidence"
)

// trimmer finds the shortest prefix of an order that meets the goals in the true
// process. It keeps a window of prefixes around the crossing, and narrows the
// window as it adds runs.
type trimmer struct {
	*trial
	standard  standard
	low, high int // the window
	runs      int
}

// standard is how sure a trimmer must be.
type standard struct {
	prove      bool    // see certificate.go
	leastRuns  int     // before any answer
	resolution float64 // prefixes closer than this share of their length are one
}

var (
	proof    = standard{prove: true, leastRuns: 256, resolution: 0.001}
	estimate = standard{leastRuns: 64, resolution: 0.01}
)

const (
	sureBy = 3 // standard errors; a wrong call only costs a wider window later

	wasteAllowed = 0.003 // the share of the seeds that noise may be expected to add

	// Work is counted in activated nodes. Past the first limit no run is spent on
	// saving a seed, and past the second none on proving a prefix: a longer one
	// is taken.
	workForPrecision = 1e7
	workForProof     = 2e9
)

// trim returns the length of the shortest prefix, starting near guess.
func (tr *trial) trim(ctx context.Context, guess int, s standard) (int, error) {
	size := tr.size
	guess = min(max(guess, 1), size)
	t := &trimmer{trial: tr, standard: s, low: max(guess*3/4, 1), high: min(guess*5/4+2, size), runs: 8}
	for {
		prefixes := t.spaceOut()
		if err := t.observe(ctx, prefixes, t.runs); err != nil {
			return 0, err
		}
		t.low, t.high = prefixes[0], prefixes[len(prefixes)-1]
		width := t.high - t.low + 1
		switch i := slices.IndexFunc(prefixes, t.meets); {
		case i < 0 && t.high < size:
			t.low, t.high = t.high, min(t.high+2*width, size)
		case i < 0 && (t.runs >= t.mostRuns() || t.runs >= proof.leastRuns && t.margin(size) < -2*sureBy):
			return 0, tr.task.unreachable(t.seen[size])
		case i < 0:
			t.low = size
			t.addRuns()
		case i == 0 && t.low > 1:
			t.low, t.high = max(t.low-2*width, 1), t.low
		case !t.settled(prefixes, i):
			t.narrow(prefixes, i)
			t.addRuns()
		case i > 0 && prefixes[i]-prefixes[i-1] > t.finestStride():
			t.low, t.high = prefixes[i-1], prefixes[i]
		default:
			return prefixes[i], nil
		}
	}
}

// finestStride is a power of two, so that a narrower window reuses prefixes.
func (t *trimmer) finestStride() int {
	return 1 << (bits.Len(uint(max(float64(t.low)*t.standard.resolution, 1))) - 1)
}

// spaceOut returns the prefixes to simulate in the window.
func (t *trimmer) spaceOut() []int {
	most := 24
	if t.task.process.Keep {
		most = 3 // each is a simulation of its own
	}
	stride := t.finestStride()
	for t.high-t.low > most*stride {
		stride *= 2
	}
	prefixes := []int{t.low}
	for k := (t.low/stride + 1) * stride; k < t.high; k += stride {
		prefixes = append(prefixes, k)
	}
	return slices.Compact(append(prefixes, t.high))
}

// narrow drops the prefixes that are surely too short or needlessly long.
func (t *trimmer) narrow(prefixes []int, crossing int) {
	for i, k := range prefixes {
		if margin := t.margin(k); i < crossing && margin < -sureBy {
			t.low = k
		} else if i >= crossing && margin > sureBy {
			t.high = k
			return
		}
	}
}

func (t *trimmer) addRuns() {
	if t.runs < 256 {
		t.runs = min(4*t.runs, 256)
	} else {
		t.runs += t.runs / 3
	}
	t.runs = min(t.runs, t.mostRuns())
}

// mostRuns depends on the task alone under --chance, as Clopper–Pearson requires.
func (t *trimmer) mostRuns() int {
	switch {
	case !t.standard.prove && t.task.work() > 20_000:
		return 32 // large cascades vary little
	case !t.standard.prove:
		return 128
	case t.task.chance > 0:
		return t.task.chanceRuns()
	}
	return int(min(max(workForProof/t.task.work(), 4096), 400_000))
}

// work is about how many nodes a run activates.
func (t task) work() (nodes float64) {
	for _, g := range t.goals {
		nodes += float64(g.need)
	}
	return max(nodes, 1)
}

// series is a quantity whose mean over the runs must be at least need.
type series struct {
	values []int32
	need   float64
}

func (t *trimmer) series(k int) (all []series) {
	o := t.seen[k]
	if chance := t.task.chance; chance > 0 {
		if t.standard.prove {
			runs := t.task.chanceRuns()
			hits := sort.Search(runs+1, func(hits int) bool {
				return confidence.LowerShare(hits, runs, t.task.claimError(k)) >= t.task.chance
			})
			chance = float64(hits) / float64(runs)
		}
		return []series{{o.successes(t.task.goals), chance}}
	}
	for i, g := range t.task.goals {
		if g.need > 0 {
			all = append(all, series{o.counts[i], float64(g.need)})
		}
	}
	return all
}

// margin returns by how many standard errors prefix k clears its hardest goal.
func (t *trimmer) margin(k int) float64 {
	least := math.Inf(1)
	for _, s := range t.series(k) {
		// The second term keeps a few equal runs from looking certain.
		noise := confidence.StandardError(s.values) + s.need/float64(t.runs*t.runs)
		least = min(least, (confidence.Mean(s.values)-s.need)/noise)
	}
	return least
}

func (t *trimmer) meets(k int) bool {
	return t.margin(k) >= 0 && (t.runs < t.mostRuns() || t.proved(k))
}

func (t *trimmer) proved(k int) bool {
	if !t.standard.prove {
		return true
	}
	if t.task.chance > 0 {
		return t.runs == t.task.chanceRuns() // the need in series is the bound
	}
	return !slices.ContainsFunc(t.series(k), func(s series) bool {
		return confidence.Evidence(s.values, certifiedShare*s.need) < -math.Log(t.task.claimError(k))
	})
}

// settled reports whether more runs would be wasted on the crossing.
func (t *trimmer) settled(prefixes []int, crossing int) bool {
	k := prefixes[crossing]
	if t.runs >= t.mostRuns() {
		return true
	}
	if t.runs < t.standard.leastRuns || !t.proved(k) {
		return false
	}
	if crossing == 0 || !t.standard.prove || float64(t.runs)*t.task.work() > workForPrecision {
		return true
	}
	// Go on while the seeds that might be saved are worth it.
	first, last := prefixes[0], prefixes[len(prefixes)-1]
	marginPerSeed := (t.margin(last) - t.margin(first)) / float64(last-first)
	doubtful := distuv.UnitNormal.CDF(t.margin(prefixes[crossing-1])) * max(1, 1/marginPerSeed)
	return doubtful <= wasteAllowed*float64(k)
}
