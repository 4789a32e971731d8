// Package output writes an analysis for people and for other programs: the
// summary, the tables, the report and its figures.
package output

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// drawnTopics is how many of the largest topics the report draws.
const drawnTopics = 6

// Names of the files, beside [fit.FileName].
const (
	CSVName     = "topics.csv"
	ParquetName = "topics.parquet"
	ReportName  = "report.html"
)

// A Run describes the run for the report.
type Run struct {
	Version  string
	Settings []report.Setting
	Threads  int
}

// Save writes the files of an analysis to dir, all of them or none. It then
// removes the figures of an earlier analysis that this one does not have.
func Save(ctx context.Context, dir string, r *Result, run Run) error {
	v, err := newView(ctx, r, run)
	if err != nil {
		return err
	}
	rows := tableRows(r)
	files := []atomicfile.File{
		{Name: fit.FileName, Write: r.Fit.Write},
		{Name: CSVName, Write: func(w io.Writer) error { return sheet.WriteRecords(w, rows) }},
		{Name: ParquetName, Write: func(w io.Writer) error { return writeParquet(w, rows) }},
		{Name: ReportName, Write: v.write},
	}
	stale := []string{ratiosFigure, ratesFigure, placeboFigure}
	for rank := range drawnTopics {
		stale = append(stale, topicFigure(rank+1))
	}
	for _, f := range v.figures {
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

// Names of the figures.
const (
	classesFigure = "classes"
	ratiosFigure  = "ratios"
	ratesFigure   = "rates"
	placeboFigure = "placebo"
)

func topicFigure(rank int) string { return fmt.Sprint("topic-", rank) }
