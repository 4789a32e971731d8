package planreport

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// seedRow is a seed with all that is known of it. Without an explanation that is its id and its cost.
type seedRow struct {
	dip.SeedEffect
	Rank   int
	Static bool // it is a seed for r = 1 too
	Priced bool // its cost is known

	GainBar, LossBar int // as percentages of the largest gain or loss
}

func (r Result) seedRows() []seedRow {
	static := map[string]bool{}
	if r.Plan != nil {
		for _, id := range r.Plan.StaticSeeds {
			static[id] = true
		}
	}
	rows := make([]seedRow, len(r.Score.Seeds))
	most := math.SmallestNonzeroFloat64
	for i, id := range r.Score.Seeds {
		rows[i] = seedRow{SeedEffect: dip.SeedEffect{ID: id, Cost: r.Costs[id]}, Rank: i + 1, Static: static[id]}
		_, rows[i].Priced = r.Costs[id]
		if e := r.Score.Explanation; e != nil {
			rows[i].SeedEffect = e.Seeds[i]
			most = max(most, e.Seeds[i].Gain.Mean, e.Seeds[i].Loss.Mean)
		}
	}
	for i, row := range rows {
		rows[i].GainBar, rows[i].LossBar = int(100*max(row.Gain.Mean, 0)/most), int(100*max(row.Loss.Mean, 0)/most)
	}
	return rows
}

var seedColumns = []string{
	"rank", "node", "cost", "also_for_r_1", "followers", "gain", "gain_se", "loss", "loss_se",
	"stand_in", "stand_in_cost", "stand_in_reach", "stand_in_reach_se", "stand_in_change", "stand_in_change_se",
}

func (r Result) writeSeeds(w io.Writer, rows []seedRow) error {
	cost := func(id string) (cell sheet.Cell) {
		if amount, isKnown := r.Costs[id]; isKnown {
			cell = sheet.Number(amount)
		}
		return cell
	}
	table := make([][]sheet.Cell, len(rows))
	for i, row := range rows {
		cells := []sheet.Cell{sheet.Int(row.Rank), sheet.ID(row.ID), cost(row.ID), sheet.Bool(row.Static)}
		if r.Plan == nil {
			cells[3] = sheet.Cell{} // nothing was solved for r = 1
		}
		if r.Score.Explanation != nil {
			cells = slices.Concat(append(cells, sheet.Int(row.Followers)), estimateCells(row.Gain), estimateCells(row.Loss))
		}
		if s := row.StandIn; s != nil {
			cells = slices.Concat(append(cells, sheet.ID(s.ID), cost(s.ID)), estimateCells(s.Reach), estimateCells(s.Change))
		}
		table[i] = append(cells, make([]sheet.Cell, len(seedColumns)-len(cells))...)
	}
	return sheet.Write(w, seedColumns, table)
}

// estimateCells gives a mean and its standard error down to the second digit of that.
func estimateCells(e dip.Estimate) []sheet.Cell {
	if e.StandardError == 0 {
		return []sheet.Cell{rounded(e.Mean, 12), sheet.Number(0)}
	}
	place := leadingPlace(e.StandardError) - 1
	return []sheet.Cell{rounded(toPlace(e.Mean, place), 12), rounded(e.StandardError, 2)}
}

// leadingPlace returns the power of ten of x's first digit.
func leadingPlace(x float64) int { return int(math.Floor(math.Log10(x))) }

// toPlace rounds x to a multiple of that power of ten, and never to a negative zero.
func toPlace(x float64, place int) float64 {
	return math.Round(x/math.Pow10(place))*math.Pow10(place) + 0
}

// withMargin writes an estimate with no more digits than it supports, and a margin
// of two standard errors, rounded up. That is empty if all runs agreed.
func withMargin(e dip.Estimate) (mean, margin string) {
	if e.StandardError == 0 {
		return words.Number(e.Mean), ""
	}
	twice := 2 * e.StandardError
	place := leadingPlace(twice / 2.5) // one digit, or two if the first is small
	write := func(x float64) string {
		whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', max(-place, 0), 64), ".")
		if math.Abs(x) >= 1000 && math.Abs(x) < 1e15 {
			whole = words.Count(int64(x))
		}
		return strings.TrimSuffix(whole+"."+fraction, ".")
	}
	unit := math.Pow10(place)
	return write(toPlace(e.Mean, place)), write(math.Ceil(twice/unit-1e-9) * unit)
}

func estimateText(e dip.Estimate) string {
	mean, margin := withMargin(e)
	if margin == "" {
		return mean
	}
	return mean + " ± " + margin
}

// estimateCell is estimateText for the page. It holds nothing but numbers.
func estimateCell(e dip.Estimate) template.HTML { return marginCell(e, "") }

// shareCell is estimateCell for a share.
func shareCell(e dip.Estimate) template.HTML {
	return marginCell(dip.Estimate{Mean: 100 * e.Mean, StandardError: 100 * e.StandardError}, "%")
}

func marginCell(e dip.Estimate, unit string) template.HTML {
	mean, margin := withMargin(e)
	if margin != "" {
		margin = " <small>±&nbsp;" + margin + "</small>"
	}
	return template.HTML(mean + unit + margin)
}

// mostMissed says what happens if the seed with the largest loss declines. It is empty without an explanation.
func (r Result) mostMissed() string {
	e := r.Score.Explanation
	if e == nil || len(e.Seeds) == 0 {
		return ""
	}
	seed := slices.MaxFunc(e.Seeds, func(a, b dip.SeedEffect) int { return cmp.Compare(a.Loss.Mean, b.Loss.Mean) })
	if seed.Loss.Mean <= 0 {
		return ""
	}
	text := fmt.Sprintf("without the seed %s the mean falls by %s", name(seed.ID), estimateText(seed.Loss))
	if seed.StandIn == nil {
		return text + ", and it has no stand-in"
	}
	return text + fmt.Sprintf("; with %s in its place the mean is %s",
		name(seed.StandIn.ID), estimateText(seed.StandIn.Reach))
}
