package dip

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/words"
)

// ErrInvalid is wrapped by every error that a bad [Problem] or [Options] causes.
var ErrInvalid = errors.New("invalid setting")

type invalidError struct{ error }

func (invalidError) Is(target error) bool { return target == ErrInvalid }

func invalidf(format string, args ...any) error { return invalidError{fmt.Errorf(format, args...)} }

// ErrMemory is wrapped by the error for work that would pass Options.MaxMemory.
var ErrMemory = memory.ErrExceeded

// UnreachableError says that no set of candidates meets the goals or, if Unproven
// is set, only that none was found.
//
// Its figures are usually those of all candidates together. But under
// KeepInFlight a further seed can lower the spread. There they are those of all
// candidates with every message sped up, which no set can beat, or else those of
// the best set that was tried.
type UnreachableError struct {
	Group string // empty for the whole graph
	Goal  int
	Most  float64 // the mean spread
	Runs  int     // behind Most; a cascade much rarer than one in so many goes unseen
	// Chance is the share of runs that reach every goal. It is the
	// shortfall if Wanted, the problem's Chance, is not 0.
	Chance, Wanted float64
	// Unproven says that some set may meet the goals: one that was not tried, or one that came too close to tell.
	Unproven bool
	// GoalValue is Goal before rounding, under Problem.Values. Most is then in value too.
	GoalValue float64

	basis engine.Basis
}

func newUnreachableError(t engine.Task, s *engine.Shortfall) error {
	e := &UnreachableError{
		Group: s.Goal.Name, Most: s.Mean, Runs: s.Runs, Chance: s.Chance, Wanted: t.Chance,
		Unproven: !s.Basis.Proven(), basis: s.Basis,
	}
	e.Goal, e.GoalValue = stated(s.Goal, s.Goal.Need)
	return e
}

// Error says how far the candidates get.
func (e *UnreachableError) Error() string {
	goal := "the goal of " + amount(cmp.Or(e.GoalValue, float64(e.Goal)))
	if e.Group != "" {
		goal += fmt.Sprintf(" in group %q", e.Group)
	}
	runs := words.Counted(e.Runs, "simulated run")
	reach := fmt.Sprintf("about %.1f on average", e.Most)
	if e.GoalValue > 0 {
		reach = "a value of about " + words.Number(e.Most) + " on average"
	}
	if e.Wanted > 0 {
		reach += fmt.Sprintf(", and the goal in %.1f%% of runs, too few to certify %g%%", 100*e.Chance, 100*e.Wanted)
	}
	const cure = "lower the goal, extend the deadline or add candidates"
	var format string
	switch e.basis {
	case engine.AllCandidates:
		format = "%s cannot be met: in %s, all candidates together reach at most %s; " + cure
	case engine.AllCandidatesSpedUp:
		format = "%s cannot be met: in %s in which even the messages under way speed up, " +
			"all candidates together reach at most %s; " + cure
	case engine.EverySet:
		format = "%s cannot be met: every set of candidates was tried, and in %s the best reaches %s; " + cure
	case engine.SomeSets:
		format = "no seeds were found that meet %s: in %s, the best set that was tried reaches %s; " +
			"under Problem.KeepInFlight a further seed can lower the spread, so another set may do; " + cure
	case engine.TooClose:
		format = "%s could be neither certified nor ruled out: in %s, the best seeds that were tried reach %s; " + cure
	case engine.PaperGaveUp:
		return "the paper's method found no seeds for " + goal + ", which may still be within reach; " +
			"Options.Method certified searches further"
	}
	return fmt.Sprintf(format, goal, runs, reach)
}
