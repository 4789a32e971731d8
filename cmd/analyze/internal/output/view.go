package output

import (
	_ "embed"
	"errors"
	"html/template"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/analysis"
	"github.com/tapdip/tapdip/internal/words"
)

// What the paper found, for comparison.
const (
	paperTopics    = 3988
	paperDelayFell = 0.861
	paperFaster    = 2502.0 / paperTopics
)

//go:embed report.html
var body string

var page = report.New[*view](body, template.FuncMap{
	"counted": words.Counted[int], "estimate": estimate, "bounds": bounds, "likelyRange": likelyRange,
	"interval": analysis.Interval, "family": familyName, "pValue": pValue, "exp": math.Exp,
	"share":      func(part, whole int) float64 { return float64(part) / float64(whole) },
	"minus":      func(a, b float64) float64 { return a - b },
	"paperFell":  func() float64 { return paperDelayFell },
	"paperFast":  func() float64 { return paperFaster },
	"paperCount": func() int { return paperTopics },
	"lawTopics":  func() int { return analysis.MinLawTopics },
})

// A view is what report.html shows. A figure is nil when it would be empty.
type view struct {
	*analysis.Result
	Run                                 Run
	Classes, Histogram, Rates, Placebos *figure.Figure
	Largest                             []topicView

	figures []figure.Figure
	err     error
}

type topicView struct {
	analysis.Detail
	Figure *figure.Figure
}

func newView(r *analysis.Result, run Run) (*view, error) {
	v := &view{Result: r, Run: run}
	v.drawClasses()
	v.drawHistogram()
	v.drawRates()
	v.drawPlacebos()
	for i, d := range r.Details {
		v.Largest = append(v.Largest, topicView{d, v.drawTopic(i+1, d)})
	}
	return v, v.err
}

// draw finishes a figure and lists it among the files.
func (v *view) draw(spec figure.Spec, plots ...*plot.Plot) *figure.Figure {
	spec.Synthetic = v.Synthetic
	f, err := figure.Draw(spec, plots...)
	v.figures, v.err = append(v.figures, f), errors.Join(v.err, err)
	return &f
}

func (v *view) write(w io.Writer) error {
	return page.Write(w, report.Page{
		Title: "Do topics spread faster once they trend?", Subtitle: extent(v.Result), Synthetic: v.Synthetic, Version: v.Run.Version,
	}, v)
}

// Notes are the warnings that the page's banner does not already give.
func (v *view) Notes() []string {
	return slices.DeleteFunc(slices.Clone(v.Warnings), func(w string) bool { return w == analysis.SyntheticWarning })
}

func familyName(f fit.Family) string {
	return map[fit.Family]string{fit.LogNormal: "log-normal", fit.Weibull: "Weibull", fit.Gamma: "gamma", fit.Pareto: "Pareto"}[f]
}

// pValue does not print 0 for a value that merely underflowed.
func pValue(p float64) string {
	if p < 1e-300 {
		return "<1e-300"
	}
	return words.Number(p)
}
