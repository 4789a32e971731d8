package archive

import "time"

// A grain finds the step in which times were recorded. Their spelling does not
// show it: 08:05:00.000 may have been measured to the minute.
type grain struct {
	common  int64 // the greatest common divisor of the times, in milliseconds
	changes int   // how often a time differed from the one before
	last    int64
	finest  time.Duration // of the units as spelled
}

// add takes in a time, unless it came from an ID.
func (g *grain) add(m moment) {
	if m.unit == 0 {
		return
	}
	if g.finest == 0 || m.unit < g.finest {
		g.finest = m.unit
	}
	if m.ms != g.last {
		g.changes++
	}
	g.last = m.ms
	// Euclid's algorithm.
	for rest := max(m.ms, -m.ms); rest != 0 && g.common != 1; {
		g.common, rest = rest, g.common%rest
	}
}

// step returns the resolution of the stated times. Those of only a few posts can
// be round by chance, and are taken as spelled.
func (g *grain) step() time.Duration {
	const enough = 4
	for _, step := range []time.Duration{time.Minute, time.Second} {
		allOnStep := g.finest != 0 && g.common%step.Milliseconds() == 0
		spelledSo := step <= max(g.finest, time.Second)
		if allOnStep && (g.changes >= enough || spelledSo) {
			return step
		}
	}
	return time.Millisecond
}
