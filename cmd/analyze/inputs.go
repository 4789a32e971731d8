package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/analyze/internal/output"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// open reads the inputs, and shows what became of their records.
func (f *flags) open(ctx context.Context, app *cli.App, paths []string, o *analysis.Options) (*analysis.Input, error) {
	reading, warnings, err := f.archives.Options(app)
	if err != nil {
		return nil, err
	}
	reading.CountHashtags = f.scan
	if o.Graph, err = f.network.open(ctx, app, reading.Encoding); err != nil {
		return nil, err
	}
	in, err := analysis.Open(ctx, paths, reading)
	app.EndProgress()
	if err != nil {
		return nil, err
	}
	o.Gaps = reading.Gaps // for the datasets
	if in.Archives == nil {
		err = f.checkTopicFlags(app, in, reading.Topic)
	} else {
		in.Archives.Warnings = app.AllWithFlags(append(in.Archives.Warnings, warnings...))
		in.Warnings = append(in.Warnings, warnings...)
		for line := range strings.Lines(in.Archives.Summary()) {
			app.Note(strings.TrimSuffix(line, "\n"))
		}
	}
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	if o.Graph != nil {
		in.Warnings = append(in.Warnings, o.Graph.Warnings()...)
	}
	app.Warn(in.Warnings...)
	return in, nil
}

// checkTopicFlags is for inputs that are all datasets. The only use that they have
// for such flags is that --topic picks one topic to scan.
func (f *flags) checkTopicFlags(app *cli.App, in *analysis.Input, topic string) error {
	given := func(flag string) bool { return app.Origin(flag) == cli.FromFlag }
	switch {
	case given("trends") || given("trend-time") || (given("topic") && !f.scan):
		return cli.Usagef("a dataset has its own topics and trend times; " +
			"--trends, --topic and --trend-time are for other files")
	case !given("topic"):
		return nil
	}
	var picked []data.Source
	for _, source := range in.Sources {
		if i := slices.IndexFunc(source.Topics(), func(t data.Topic) bool { return t.Name == topic }); i >= 0 {
			picked = append(picked, oneTopic{source: source, index: i})
		}
	}
	if len(picked) == 0 {
		return fmt.Errorf("no topic is named %q; without --topic, the scan lists them", topic)
	}
	in.Sources = picked
	return nil
}

// oneTopic is a source with only one of another's topics.
type oneTopic struct {
	source data.Source
	index  int
}

func (o oneTopic) Topics() []data.Topic { return o.source.Topics()[o.index:][:1] }

func (o oneTopic) Series(ctx context.Context, _ int) (data.Series, error) {
	return o.source.Series(ctx, o.index)
}

// checkOut refuses, before any work, an output folder that would harm an input
// or a dataset, which has a topics.parquet of its own.
func checkOut(out string, inputs []string, scan bool) error {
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
	if _, err := os.Stat(filepath.Join(out, fit.FileName)); scan && err == nil {
		return cli.Usagef("--out %s holds an analysis, whose %s the scan would replace; name another folder",
			out, output.ReportName)
	}
	for _, name := range []string{fit.FileName, output.CSVName, output.ParquetName, output.ReportName} {
		if err := atomicfile.NotOver(filepath.Join(out, name), inputs...); err != nil {
			return cli.Usagef("%w", err)
		}
	}
	return nil
}
