package certify

import (
	"context"
	"slices"
)

// The nearer a prefix is to the goal, the more runs it takes to prove, so the last
// seed saved can cost ten times as many as all the others. This file settles for a
// slightly longer prefix where that happens most: under a chance, and under keep.

// mostWaste is the share of a plan's cost that may be given away to save runs.
const mostWaste = 0.03

// allowedWaste returns how much of a cost may be given away: 1%, or one seed if that is within mostWaste.
func (t *trimmer) allowedWaste(cost float64) float64 {
	const fineWaste = 0.01
	switch {
	case t.standard.forShow:
		return mostWaste * cost
	case t.Task.Candidates.Costs == nil && mostWaste*cost >= 1:
		return max(fineWaste*cost, 1)
	}
	return fineWaste * cost
}

// firstHopeful returns the length after the last of prefixes that is probably too short.
func (t *trimmer) firstHopeful(prefixes []int) int {
	const probably = 2 // standard errors
	hopeful := t.givenUp + 1
	for _, k := range prefixes {
		if t.margin(k) < -probably {
			hopeful = k + 1
		}
	}
	return hopeful
}

// nearlyShortest returns a prefix whose chance is proved, and which is nearly as
// short as any that more runs could prove. It returns 0 if there is none, or if
// the runs so far have cost little.
func (t *trimmer) nearlyShortest(ctx context.Context, prefixes []int, crossing int) (int, error) {
	const activationsForPatience = 2e6
	isPatient := t.runs < runsOfProof || float64(t.runs)*t.Task.RunSize() < activationsForPatience
	if t.Task.Chance == 0 || !t.standard.proves() || isPatient {
		return 0, nil
	}
	proved := slices.IndexFunc(prefixes[crossing:], func(k int) bool { return t.margin(k) >= 0 && t.isProved(k) })
	if proved < 0 {
		return 0, nil
	}
	k := prefixes[crossing+proved]
	cost, err := t.Order.Cost(ctx, t.Task, k)
	if err != nil {
		return 0, err
	}
	least, err := t.Order.Cost(ctx, t.Task, t.firstHopeful(prefixes[:crossing]))
	if err != nil || cost-least > t.allowedWaste(cost) {
		return 0, err
	}
	return k, nil
}

// withoutDoubtful gives up the prefixes that do not lead by enough, if the next one
// does and is hardly longer. It is for a proof in which each is a simulation of its
// own, so that to go on with one that may well fail would double the work.
func (t *trimmer) withoutDoubtful(prefixes []int) []int {
	const runsToTell, lead = 128, 1.0
	isDear := t.standard.proves() && !t.Task.Monotone() && t.Task.RunSize() > cheapRun
	if !isDear || t.runs < runsToTell || t.Task.Candidates.Costs != nil {
		return prefixes
	}
	next := slices.IndexFunc(prefixes, func(k int) bool { return t.margin(k) >= lead })
	if next < 1 {
		return prefixes
	}
	k, shorter := prefixes[next], prefixes[next-1]
	hopeful := t.firstHopeful(prefixes[:next])
	if next == 1 {
		hopeful = max(hopeful, shorter) // those below the window are shorter still
	}
	if float64(k-hopeful) > t.allowedWaste(float64(k)) {
		return prefixes
	}
	t.givenUp = k - 1
	return prefixes[next:]
}
