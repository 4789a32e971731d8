package analysis

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
)

// An Input is a set of opened datasets and archives. It must be closed.
type Input struct {
	// Sources holds each dataset, and then all the archives as one source.
	Sources []data.Source
	// Archives accounts for every record of the archives. It is nil if all the
	// paths were datasets.
	Archives *archive.Report
	// Warnings says what was odd about the files.
	Warnings []string

	batch data.Batch
}

// Open opens each path that is a dataset folder, and reads the others as
// archives with [archive.Read]. A dataset has its own topics and trend times,
// so the options apply to the archives alone.
func Open(ctx context.Context, paths []string, options archive.Options) (*Input, error) {
	in := new(Input)
	var archives []string
	for _, path := range paths {
		dataset, err := openDataset(path)
		switch {
		case errors.Is(err, data.ErrNotDataset):
			archives = append(archives, path)
		case err != nil:
			return nil, err
		default:
			in.Sources = append(in.Sources, dataset)
			in.Warnings = append(in.Warnings, dataset.Warnings()...)
		}
	}
	if len(archives) == 0 {
		return in, nil
	}
	report, err := archive.Read(ctx, &in.batch, archives, options)
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	in.Sources = append(in.Sources, &in.batch)
	in.Archives = &report
	in.Warnings = append(in.Warnings, report.Warnings...)
	return in, nil
}

// openDataset returns [data.ErrNotDataset] for what may be an archive: a file,
// standard input, or a folder of other files.
func openDataset(path string) (*data.Dataset, error) {
	const standardInput = "-"
	info, err := os.Stat(path)
	switch {
	case path != standardInput && errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such file or folder", path)
	case err != nil || !info.IsDir():
		return nil, data.ErrNotDataset
	}
	return data.Open(path)
}

// Close frees the temporary file in which large archives are held.
func (in *Input) Close() error { return in.batch.Close() }
