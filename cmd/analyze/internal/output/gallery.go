package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/findings"
)

// Names of the figures.
const (
	classesFigure  = "classes"
	ratiosFigure   = "ratios"
	ratesFigure    = "rates"
	placeboFigure  = "placebo"
	volumeFigure   = "volume"
	forecastFigure = "forecast"
)

func topicFigure(rank int) string  { return fmt.Sprint("topic-", rank) }
func timingFigure(rank int) string { return fmt.Sprint("timing-", rank) }
func scanFigure(rank int) string   { return fmt.Sprint("scan-", rank) }

// figureNames lists every figure that an analysis or a scan can have.
func figureNames() []string {
	names := []string{classesFigure, ratiosFigure, ratesFigure, placeboFigure, volumeFigure, forecastFigure}
	for rank := 1; rank <= drawnTopics; rank++ {
		names = append(names, topicFigure(rank), timingFigure(rank))
	}
	for rank := 1; rank <= findings.ProfiledTopics; rank++ {
		names = append(names, scanFigure(rank))
	}
	return names
}

// A gallery gathers a report's figures, and the errors of drawing them.
type gallery struct {
	synthetic bool
	figures   []figure.Figure
	err       error
}

// draw finishes a figure and adds it to the gallery.
func (g *gallery) draw(spec figure.Spec, plots ...*plot.Plot) *figure.Figure {
	spec.Synthetic = g.synthetic
	f, err := figure.Draw(spec, plots...)
	g.figures = append(g.figures, f)
	g.err = errors.Join(g.err, err)
	return &f
}

// save writes the files and the figures to dir, all of them or none. It then
// removes the figures of an earlier run that this one does not have.
func (g *gallery) save(dir string, files ...atomicfile.File) error {
	stale := figureNames()
	for _, f := range g.figures {
		files = append(files, f.File())
		stale = slices.DeleteFunc(stale, func(name string) bool { return name == f.Name })
	}
	if err := atomicfile.WriteAll(dir, files...); err != nil {
		return err
	}
	for _, name := range stale {
		if err := os.Remove(filepath.Join(dir, figure.Path(name))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
