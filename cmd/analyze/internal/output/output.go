// Package output writes an analysis for people and for other programs: the
// summary, the tables, the report and its figures.
package output

import (
	"context"
	"io"

	"github.com/tapdip/tapdip/cmd/internal/report"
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

// Save writes the files of an analysis to dir, all of them or none.
func Save(ctx context.Context, dir string, r *Result, run Run) error {
	v, err := newView(ctx, r, run)
	if err != nil {
		return err
	}
	rows := tableRows(r)
	return v.save(dir,
		atomicfile.File{Name: fit.FileName, Write: r.Fit.Write},
		atomicfile.File{Name: CSVName, Write: func(w io.Writer) error { return sheet.WriteRecords(w, rows) }},
		atomicfile.File{Name: ParquetName, Write: func(w io.Writer) error { return writeParquet(w, rows) }},
		atomicfile.File{Name: ReportName, Write: v.write},
	)
}

// SaveScan writes the report of a scan to dir, with all its figures or not at all.
func SaveScan(dir string, s *Scan, run Run) error {
	v, err := newScanView(s, run)
	if err != nil {
		return err
	}
	return v.save(dir, atomicfile.File{Name: ReportName, Write: v.write})
}
