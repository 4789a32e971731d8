package sweep

import (
	_ "embed" // for the page
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

//go:embed report.html
var body string

var page = report.New[view](body, nil)

type view struct {
	*Result
	Settings []report.Setting
	Figures  []figure.Figure
	HeatMaps []figure.Figure
}

// Files returns the table, the report and its figures.
func (r *Result) Files() ([]atomicfile.File, error) {
	v := view{Result: r, Settings: r.context.Settings}
	if rows := r.answered(); len(rows) > 0 {
		var err error
		if v.Figures, err = r.draw(overlap(rows), reached(rows), timing(rows)); err != nil {
			return nil, err
		}
		v.HeatMaps, err = r.draw(
			r.heatMap(rows, byRate, byTrend),
			r.heatMap(rows, byTrend, byGoal),
			r.heatMap(rows, byRate, byGoal),
		)
		if err != nil {
			return nil, err
		}
	}
	p := report.Page{
		Title:     "Sweep",
		Subtitle:  planreport.DescribeGraph(r.Graph),
		Synthetic: r.context.Synthetic,
		Version:   r.context.Version,
	}
	files := []atomicfile.File{
		{Name: "sweep.csv", Write: func(w io.Writer) error { return sheet.WriteRecords(w, r.Rows) }},
		{Name: "sweep.parquet", Write: func(w io.Writer) error {
			return parquet.Write(w, r.Rows, parquet.Compression(&parquet.Zstd))
		}},
		{Name: "report.html", Write: func(w io.Writer) error { return page.Write(w, p, v) }},
	}
	for _, f := range append(v.Figures, v.HeatMaps...) {
		files = append(files, f.File())
	}
	return files, nil
}
