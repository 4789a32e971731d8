package output

import (
	"context"
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/parallel"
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

//go:embed gaps.html
var gapsTable string

//go:embed network.html
var networkSection string

var page = report.New[*view](body+gapsTable+networkSection, templateFuncs)

var templateFuncs = template.FuncMap{
	"time":          timeOrDash,
	"p":             words.P,
	"noVerdict":     func() string { return noVerdict },
	"counted":       words.Counted[int],
	"estimate":      estimate,
	"topicEstimate": topicEstimate,
	"bounds":        bounds,
	"interval":      interval,
	"likelyRange":   likelyRange,
	"family":        familyName,
	"pValue":        pValue,
	"exp":           math.Exp,
	"share":         func(part, whole int) float64 { return float64(part) / float64(whole) },
	"ratio":         func(a, b float64) float64 { return a / b },
	"minus":         func(a, b float64) float64 { return a - b },
	"paperFell":     func() float64 { return paperDelayFell },
	"paperFast":     func() float64 { return paperFaster },
	"paperCount":    func() int { return paperTopics },
	"lawTopics":     func() int { return findings.MinLawTopics },
}

// A view is what report.html shows. A figure is nil when it would be empty.
type view struct {
	*Result
	Run                                 Run
	Classes, Histogram, Rates, Placebos *figure.Figure
	Forecast                            *figure.Figure
	Timings                             []*figure.Figure
	Largest                             []topicView

	gallery
}

// A topicView is one of the largest topics, with its figure.
type topicView struct {
	findings.Topic
	Figure *figure.Figure
}

func newView(ctx context.Context, r *Result, run Run) (*view, error) {
	largest := r.largest(drawnTopics)
	details := make([]findings.Detail, len(largest))
	err := parallel.For(ctx, run.Threads, len(largest), func(_, rank int) (err error) {
		details[rank], err = r.Detail(ctx, largest[rank])
		return err
	})
	if err != nil {
		return nil, err
	}
	v := &view{Result: r, Run: run, gallery: gallery{synthetic: r.Synthetic}}
	if len(r.Topics) > 0 {
		v.drawClasses()
	}
	v.drawHistogram()
	v.drawRates()
	v.drawPlacebos()
	v.drawForecasts()
	for rank, i := range largest {
		t := r.Topics[i]
		v.Largest = append(v.Largest, topicView{Topic: t, Figure: v.drawTopic(rank+1, t, details[rank])})
		if t.Timing != nil {
			v.Timings = append(v.Timings, v.drawTiming(rank+1, t))
		}
	}
	return v, v.err
}

func (v *view) write(w io.Writer) error {
	return page.Write(w, report.Page{
		Title:     "Do topics spread faster once they trend?",
		Subtitle:  v.extent(),
		Synthetic: v.Synthetic,
		Version:   v.Run.Version,
	}, v)
}

// Notes are the warnings that the page's banner does not already give.
func (v *view) Notes() []string {
	return slices.DeleteFunc(slices.Clone(v.Warnings), func(w string) bool { return w == findings.SyntheticWarning })
}
