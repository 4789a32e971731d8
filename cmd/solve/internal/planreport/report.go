package planreport

import (
	_ "embed" // for the page
	"html/template"
	"io"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

//go:embed report.html
var body string

var page = report.New[view](body, template.FuncMap{"nodes": nodes, "atLeast": atLeast})

// view is what the page shows.
type view struct {
	Result
	Timeline, Reach, Search *figure.Figure
	Seeds                   []seedRow
	Omitted                 int // seeds beyond the table
}

type seedRow struct {
	Rank   int
	ID     string
	Cost   float64
	Static bool // it is a seed for r = 1 too
}

const seedRowsShown = 2000

func (r Result) seedRows() []seedRow {
	static := map[string]bool{}
	if r.Plan != nil {
		for _, id := range r.Plan.StaticSeeds {
			static[id] = true
		}
	}
	rows := make([]seedRow, len(r.Score.Seeds))
	for i, id := range r.Score.Seeds {
		rows[i] = seedRow{Rank: i + 1, ID: id, Cost: r.Costs[id], Static: static[id]}
	}
	return rows
}

// Files returns the report and its figures, and for a plan the lists of seeds.
func (r Result) Files() ([]atomicfile.File, error) {
	rows := r.seedRows()
	v := view{Result: r, Seeds: rows[:min(len(rows), seedRowsShown)], Omitted: max(len(rows)-seedRowsShown, 0)}
	var err error
	if v.Timeline, err = r.timeline(); err != nil {
		return nil, err
	}
	if v.Reach, err = r.reach(); err != nil {
		return nil, err
	}
	if v.Search, err = r.search(); err != nil {
		return nil, err
	}
	var files []atomicfile.File
	for _, f := range []*figure.Figure{v.Timeline, v.Reach, v.Search} {
		if f != nil {
			files = append(files, f.File())
		}
	}
	p := report.Page{
		Title:     "Simulated campaign",
		Subtitle:  DescribeGraph(r.Score.Graph),
		Synthetic: r.Synthetic,
		Version:   r.Version,
	}
	if r.Plan != nil {
		p.Title = "Seeding plan"
		files = append(files,
			atomicfile.File{Name: "seeds.txt", Write: func(w io.Writer) error {
				_, err := io.WriteString(w, strings.Join(r.Score.Seeds, "\n")+"\n")
				return err
			}},
			atomicfile.File{Name: "seeds.csv", Write: func(w io.Writer) error { return writeSeeds(w, rows) }})
	}
	writePage := func(w io.Writer) error { return page.Write(w, p, v) }
	return append(files, atomicfile.File{Name: "report.html", Write: writePage}), nil
}

func writeSeeds(w io.Writer, rows []seedRow) error {
	cells := make([][]sheet.Cell, len(rows))
	for i, row := range rows {
		cost := sheet.Cell{}
		if row.Cost > 0 {
			cost = sheet.Number(row.Cost)
		}
		cells[i] = []sheet.Cell{sheet.Int(row.Rank), sheet.ID(row.ID), cost, sheet.Bool(row.Static)}
	}
	return sheet.Write(w, []string{"rank", "node", "cost", "also_for_r_1"}, cells)
}
