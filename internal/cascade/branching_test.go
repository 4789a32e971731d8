package cascade

import (
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func cumulantsOf(t *testing.T, n *Network, tilt, step float64, steps int) (byStep [][]float32) {
	t.Helper()
	keep := func(cumulants []float32) { byStep = append(byStep, slices.Clone(cumulants)) }
	if err := n.NewBranching(step, steps).Cumulants(t.Context(), tilt, keep); err != nil {
		t.Fatal(err)
	}
	return byStep
}

// The steps are longer than the shortest delays, and some delays are a whole number of them.
func TestCumulantsBoundThoseOfTheTrueProcess(t *testing.T) {
	const tilt, step, steps = 0.05, 0.375, 8
	for name, rule := range rules {
		checked := 0
		for seed := range uint64(6) {
			m := oracle.Small(seed, 8, 11, 0)
			for at, cumulants := range cumulantsOf(t, rule(t, m, unitDelay), tilt, step, steps) {
				var moment float64
				m.Enumerate([]int{0, 1}, func(r oracle.Run, p float64) {
					moment += p * math.Exp(tilt*float64(r.Count(nil, float64(at+1)*step-1e-6)))
				})
				if bound := float64(cumulants[0] + cumulants[1]); bound < math.Log(moment) {
					t.Errorf("%s, graph %d, step %d: %g is below the true %g", name, seed, at, bound, math.Log(moment))
				}
				checked++
			}
		}
		if checked < 3*steps {
			t.Errorf("%s: only %d steps are finite", name, checked)
		}
	}
}

// What the bound for late trends rests on: about their means, the true process varies no more than the branching one.
func TestCentredCumulantsBoundThoseOfTheTrueProcess(t *testing.T) {
	const tilt, step, steps = 0.05, 0.125, 24
	for name, rule := range rules {
		var truths float64
		for seed := range uint64(4) {
			m := oracle.Small(seed, 8, 11, 0)
			n := rule(t, m, unitDelay)
			means := meansOf(t, n, step, steps)
			for at, cumulants := range cumulantsOf(t, n, tilt, step, steps) {
				var mean, moment float64
				m.Enumerate([]int{0, 1}, func(r oracle.Run, p float64) {
					count := float64(r.Count(nil, float64(at+1)*step-1e-6))
					mean, moment = mean+p*count, moment+p*math.Exp(tilt*count)
				})
				truth := math.Log(moment) - tilt*mean
				bound := float64(cumulants[0]+cumulants[1]) - tilt*float64(means[at][0]+means[at][1])
				if bound < truth-1e-9 {
					t.Errorf("%s, graph %d, step %d: %g is below the true %g", name, seed, at, bound, truth)
				}
				truths += truth
			}
		}
		if truths <= 0 {
			t.Errorf("%s: nothing varied", name)
		}
	}
}

func meansOf(t *testing.T, n *Network, step float64, steps int) [][]float32 {
	t.Helper()
	means, err := n.NewBranching(step, steps).Means(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return means
}

// On a tree no node is reached twice, so only the rounding of the delays is lost.
func TestCumulantsAreNearlyExactOnATree(t *testing.T) {
	const tilt, steps, end = 0.3, 200, 2.0
	m := &oracle.Model{Nodes: 3, Arcs: []oracle.Arc{
		{From: 0, To: 1, Prob: 0.5, Scale: 1}, {From: 1, To: 2, Prob: 0.8, Scale: 1},
	}}
	got := float64(cumulantsOf(t, columnNetwork(t, m, exponentialDelay(1)), tilt, end/steps, steps)[steps-1][0])
	two, three := 0.5*(1-math.Exp(-end)), 0.5*0.8*(1-(1+end)*math.Exp(-end)) // the chances of at least so many nodes
	want := math.Log((1-two)*math.Exp(tilt) + (two-three)*math.Exp(2*tilt) + three*math.Exp(3*tilt))
	if got < want {
		t.Errorf("%g is below the true %g", got, want)
	}
	approx.Near(t, "the cumulant", got, want, 0.003)

	mean := float64(meansOf(t, columnNetwork(t, m, exponentialDelay(1)), end/steps, steps)[steps-1][0])
	if mean > 1+two+three {
		t.Errorf("%g is above the true mean %g", mean, 1+two+three)
	}
	approx.Near(t, "the mean", mean, 1+two+three, 0.003)
}

// Arcs with more delay factors than there are laws must not be slowed in a cumulant, nor hastened in a mean.
func TestDelayFactorsAreRoundedTheSafeWay(t *testing.T) {
	const leaves, tilt, step = 100, 0.1, 0.25
	m := &oracle.Model{Nodes: 1}
	for i := range leaves {
		m.AddStar(0, 1, float64(i+1)/10)
	}
	means := meansOf(t, columnNetwork(t, m, unitDelay), step, 40)
	for at, cumulants := range cumulantsOf(t, columnNetwork(t, m, unitDelay), tilt, step, 40) {
		reached := math.Ceil(float64(at+1) * step * 10) // the hub, and the leaves before the step's end
		if got := float64(cumulants[0]) / tilt; got < reached || got > reached+leaves/mostLaws+2 {
			t.Errorf("step %d: %g nodes, for %g", at, got, reached)
		}
		if got := float64(means[at][0]); got > reached || got < reached-leaves/mostLaws-2 {
			t.Errorf("step %d: a mean of %g nodes, for %g", at, got, reached)
		}
	}
}

func TestCumulantsStopWhereActivationsNeverEnd(t *testing.T) {
	m := &oracle.Model{Nodes: 2, Arcs: []oracle.Arc{{From: 0, To: 1, Prob: 1}, {From: 1, To: 0, Prob: 1}}}
	if got := cumulantsOf(t, columnNetwork(t, m, unitDelay), 1e-3, 1, 4); len(got) > 0 {
		t.Errorf("a cycle without delays has the cumulants %v", got)
	}
}
