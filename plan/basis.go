package plan

import (
	"fmt"
	"math"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
)

// A Basis says what an answer rests on.
type Basis struct {
	// Summary says the rest in one line.
	Summary string `json:"summary"`

	// RSource is empty for a problem without a speed-up.
	RSource Source `json:"r_source,omitempty"`
	// Delay and Prob are those used, as their String methods write them.
	Delay       string `json:"delay_hours"`
	DelaySource Source `json:"delay_source"`
	Prob        string `json:"prob"`
	ProbSource  Source `json:"prob_source"`

	// OutsideShare is the share of the observed retweets that came by no arc of the
	// graph, which no answer counts. It is nil unless the fit had a graph.
	OutsideShare *float64 `json:"outside_share,omitempty"`

	// Reach is nil without seeds, or if the fit's uncertainty is unknown.
	Reach *Reach `json:"reach,omitempty"`
}

// A Source says where one of a model's parameters comes from.
type Source string

// The sources.
const (
	Measured Source = "measured" // by the fit
	Matched  Source = "matched"  // to what the fit measured, by simulation on the graph
	Given    Source = "given"    // in the options
	Assumed  Source = "assumed"  // for want of anything better
)

// Reach is how far the seeds' mean reach moves over the fit's uncertainty. It
// does not allow for what is assumed, or for topics that differ from each other.
type Reach struct {
	Low        float64 `json:"low"`
	High       float64 `json:"high"`
	Confidence float64 `json:"confidence"`
}

// Basis says what the model's answers to p rest on, before there are seeds.
func (m *Model) Basis(p dip.Problem) Basis {
	b := Basis{
		Delay:       p.Delay.String(),
		DelaySource: m.delaySource(),
		Prob:        p.Prob.String(),
		ProbSource:  m.probSource(),
	}
	if len(p.Stages) > 0 {
		b.RSource = m.rateSource()
	}
	if n := m.file.Network; n != nil && n.Basis == fit.BasisGraph {
		b.OutsideShare = new(n.OutsideShare)
	}
	b.Summary = m.summary(b)
	return b
}

func (m *Model) rateSource() Source {
	switch {
	case m.opts.R != 0:
		return Given
	case !measuresRate(m.file):
		return Assumed
	case m.correctsRate():
		return Matched
	}
	return Measured
}

func (m *Model) delaySource() Source {
	switch {
	case m.opts.Delay != nil:
		return Given
	case m.file.Network != nil:
		return Measured
	case m.matched != nil:
		return Matched
	}
	return Assumed
}

func (m *Model) probSource() Source {
	switch {
	case m.opts.Prob != nil:
		return Given
	case m.file.Network != nil && m.file.Network.Prob != nil:
		return Measured
	}
	return Assumed
}

func (m *Model) summary(b Basis) string {
	parts := map[Source][]string{}
	add := func(source Source, part string) {
		if source == Given {
			source, part = Assumed, part+" as given"
		}
		parts[source] = append(parts[source], part)
	}
	switch b.RSource {
	case "":
	case Matched:
		add(Measured, "the speed-up of retweets ("+words.Number(m.file.Rate.R)+")")
		add(Matched, "r = "+words.Number(m.fitted.r))
	case Measured:
		add(Measured, "r = "+words.Number(m.fitted.r))
	default:
		add(Assumed, "r = "+words.Number(m.process.r))
	}
	switch b.DelaySource {
	case Matched:
		add(Measured, "the delays from post to retweet")
		add(Matched, "the arc delays ("+b.Delay+")")
	case Assumed:
		add(Assumed, "that one arc takes as long as a whole path")
	default:
		add(b.DelaySource, "the arc delays")
	}
	if b.Prob == (dip.Probability{}).String() {
		add(b.ProbSource, "weighted cascade")
	} else {
		add(b.ProbSource, "the probabilities")
	}
	if len(parts[Matched]) > 0 {
		add(Assumed, "authors drawn by degree")
	}
	add(Assumed, "a topic like those observed")

	text := "Measured: " + listed(parts[Measured])
	if len(parts[Matched]) > 0 {
		text += ", matched on this graph to " + listed(parts[Matched])
	}
	if b.OutsideShare != nil {
		text += fmt.Sprintf("; %s of retweets came from outside the graph, and such reach is not counted",
			words.Percent(*b.OutsideShare))
	}
	return text + ". Assumed: " + listed(parts[Assumed]) + "."
}

func listed(parts []string) string {
	switch last := len(parts) - 1; last {
	case -1:
		return "nothing that is used"
	case 0:
		return parts[0]
	default:
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
}

// withReach completes a basis for some seeds.
func (b Basis) withReach(reach *Reach, inValue bool) *Basis {
	b.Reach = reach
	if reach == nil {
		b.Summary += " The fit does not say how far the reach could move."
		return &b
	}
	low, high := words.Count(int64(math.Floor(reach.Low))), words.Count(int64(math.Ceil(reach.High)))
	if inValue { // whole numbers may say little
		low, high = words.Number(reach.Low), words.Number(reach.High)
	}
	b.Summary += fmt.Sprintf(" Over the fit's uncertainty the mean reach is %s to %s (%s).",
		low, high, words.Percent(reach.Confidence))
	return &b
}
