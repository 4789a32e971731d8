package dip

import (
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

// UnreachableError says that even all candidates together fall short.
type UnreachableError struct {
	Group string // empty for the whole graph
	Goal  int
	Most  float64 // the mean spread of all candidates
	Runs  int     // behind Most; a cascade much rarer than one in so many goes unseen
	// Chance is the share of runs in which they reach every goal. It is the
	// shortfall if Wanted, the problem's Chance, is not 0.
	Chance, Wanted float64
}

func newUnreachableError(t engine.Task, s *engine.Shortfall) error {
	return &UnreachableError{
		Group: s.Goal.Name, Goal: s.Goal.Need, Most: s.Mean, Runs: s.Runs, Chance: s.Chance, Wanted: t.Chance,
	}
}

// Error says how far the candidates get.
func (e *UnreachableError) Error() string {
	goal := "the goal of " + words.Count(e.Goal)
	if e.Group != "" {
		goal += fmt.Sprintf(" in group %q", e.Group)
	}
	runs := words.Counted(e.Runs, "simulated run")
	reach := fmt.Sprintf("about %.1f on average", e.Most)
	if e.Wanted > 0 {
		reach += fmt.Sprintf(", and the goal in %.1f%% of runs, too few to certify %g%%", 100*e.Chance, 100*e.Wanted)
	}
	const cure = "lower the goal, extend the deadline or add candidates"
	return fmt.Sprintf("%s cannot be met: in %s, all candidates together reach at most %s; %s", goal, runs, reach, cure)
}
