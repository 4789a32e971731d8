package planreport

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/cmd/solve/internal/planmap"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// networkView is the part of the page that shows where the topic goes.
type networkView struct {
	Figure    figure.Figure
	Moments   []string // what the slider says at each of its times
	Parts     []partRow
	Inner     string // the share of the activations that stay within a community; empty if there are none
	AreWeak   bool   // that share is below half
	Reduction string // of the file for Gephi
}

// LastStep is the slider's highest value.
func (n networkView) LastStep() int { return len(n.Moments) - 1 }

func (r Result) networkView(gephi *planmap.Excerpt) *networkView {
	style := planmap.Style{TimeLabel: r.TimeLabel("reached at time"), Synthetic: r.Synthetic}
	n := &networkView{Figure: r.Map.Draw(style), Reduction: gephi.Reduction()}
	n.Moments = r.moments()
	if !r.Map.DrawsNodes() {
		n.Parts = r.partRows()
		if inner := r.Map.InnerShare(); inner >= 0 { // not NaN
			n.Inner, n.AreWeak = wholePercent(inner), inner < 0.5
		}
	}
	return n
}

func wholePercent(share float64) string { return words.Percent(math.Round(100*share) / 100) }

// moments says, for each of the map's times, how much of the reach has come by then.
func (r Result) moments() []string {
	times := r.Map.Times()
	reached := make([]float64, len(times))
	for _, p := range r.Map.Parts {
		for step, count := range p.Reached {
			reached[step] += count
		}
	}
	moments, last := make([]string, len(times)), len(times)-1
	for step, time := range times[:last] {
		share := wholePercent(reached[step] / reached[last])
		moments[step] = fmt.Sprintf("By %s: %s of the nodes reached in the end", r.time(time), share)
	}
	moments[last] = "By the deadline, " + r.time(times[last])
	return moments
}

// partRow is a community in the page's table.
type partRow struct {
	planmap.Part
	Number int
	Bar    int    // its share, as a percentage of the largest
	HalfBy string // when half of its reach has come; empty if it has none
	Curve  string // the points of a polygon in a box of 100 by 100
}

func (r Result) partRows() (rows []partRow) {
	times := r.Map.Times()
	var most float64
	for _, p := range r.Map.Parts {
		most = max(most, p.Share())
	}
	// Nearly all has happened by the last time but one, so a far deadline need not flatten the curves.
	end := times[len(times)-1]
	if len(times) > 2 {
		end = min(end, 1.25*times[len(times)-2])
	}
	for i, p := range r.Map.Parts {
		row := partRow{Part: p, Number: i + 1, Bar: int(100 * p.Share() / most), Curve: "100,100 0,100"}
		for step, time := range times {
			share := p.Reached[step] / float64(p.Nodes)
			row.Curve += fmt.Sprintf(" %.0f,%.0f", 100*min(time/end, 1), 100*(1-share/most))
		}
		if p.Reach() > 0 {
			half := slices.IndexFunc(p.Reached, func(count float64) bool { return count >= p.Reach()/2 })
			row.HalfBy = words.Number(times[half])
		}
		rows = append(rows, row)
	}
	return rows
}

// writeNodes writes a row for every node, to four digits.
func writeNodes(ctx context.Context, w io.Writer, e *dip.Explanation) error {
	isASCII := true
	for n := range e.Nodes() {
		if isASCII = sheet.IsASCII(n.ID); !isASCII || ctx.Err() != nil {
			break
		}
	}
	err := sheet.Stream(w, []string{"node", "seed", "chance", "time"}, isASCII, func(yield func([]sheet.Cell) bool) {
		var row [4]sheet.Cell
		for n := range e.Nodes() {
			row = [...]sheet.Cell{sheet.ID(n.ID), sheet.Bool(n.Seed), rounded(n.Chance, 4), rounded(n.Time, 4)}
			if ctx.Err() != nil || !yield(row[:]) {
				return
			}
		}
	})
	return cmp.Or(err, ctx.Err())
}

// rounded returns x to so many significant digits.
func rounded(x float64, digits int) sheet.Cell {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // what is formatted parses
	return sheet.Number(x)
}
