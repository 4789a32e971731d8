package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tapdip/tapdip/cmd/analyze/internal/output"
	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// inputs holds each dataset, and all other files as one batch.
type inputs struct {
	sources  []data.Source
	warnings []string
	batch    data.Batch
	report   *archive.Report // nil if every input is a dataset
}

func (in *inputs) open(ctx context.Context, app *cli.App, archives *archiveflags.Flags, paths []string) error {
	var files []string
	for _, path := range paths {
		info, err := os.Stat(path)
		if path != "-" && errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s: no such file or folder", path)
		}
		if err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		switch dataset, err := data.Open(path); {
		case errors.Is(err, data.ErrNotDataset) && archives.Given():
			files = append(files, path)
		case errors.Is(err, data.ErrNotDataset):
			return fmt.Errorf("%w; if it is a folder of archives, "+
				"pass --trends FILE, or --topic NAME and --trend-time TIME", err)
		case err != nil:
			return err
		default:
			in.sources = append(in.sources, dataset)
			in.warnings = append(in.warnings, dataset.Warnings()...)
		}
	}
	if len(files) == 0 {
		if max(app.Origin("trends"), app.Origin("topic"), app.Origin("trend-time")) == cli.FromFlag {
			return cli.Usagef("a dataset has its own topics and trend times; " +
				"--trends, --topic and --trend-time are for other files")
		}
		return nil
	}
	report, err := archives.Read(ctx, app, &in.batch, files)
	if err != nil {
		return err
	}
	for line := range strings.Lines(report.Summary()) {
		app.Note(strings.TrimSuffix(line, "\n"))
	}
	in.sources, in.report = append(in.sources, &in.batch), &report
	in.warnings = append(in.warnings, report.Warnings...)
	return nil
}

func (in *inputs) close() { in.batch.Close() }

// checkOut refuses, before any work, an output folder that would harm an input
// or a dataset, which has a topics.parquet of its own.
func checkOut(out string, inputs []string) error {
	if out == "" {
		return nil
	}
	info, err := os.Stat(out)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil || !info.IsDir() {
		return cli.Usagef("--out must be a folder, and %s is not one", out)
	}
	if _, err := data.Open(out); !errors.Is(err, data.ErrNotDataset) {
		return cli.Usagef("--out %s holds a dataset, whose %s would be replaced; name another folder",
			out, output.ParquetName)
	}
	for _, name := range []string{fit.FileName, output.CSVName, output.ParquetName, output.ReportName} {
		if err := atomicfile.NotOver(filepath.Join(out, name), inputs...); err != nil {
			return cli.Usagef("%w", err)
		}
	}
	return nil
}
