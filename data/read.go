package data

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go"
)

// Series returns the retweets of Topics()[i] as columns. It is much faster
// than [Dataset.Retweets], as it reads no IDs.
func (d *Dataset) Series(ctx context.Context, i int) (Series, error) {
	if len(d.entries[i].pending) > 0 {
		rows, err := d.Retweets(ctx, i)
		return newSeries(d.topic(i), rows), err
	}
	filed, err := d.readFiled(ctx, i, timesOnly)
	if err != nil {
		return Series{}, err
	}
	s := Series{Topic: d.topic(i), Time: filed.time, OriginalTime: filed.originalTime, Original: filed.original}
	s.keepWatched()
	return s, nil
}

// Retweets returns every stored row of Topics()[i], watched or not.
func (d *Dataset) Retweets(ctx context.Context, i int) ([]Retweet, error) {
	all, err := d.topicRows(ctx, i)
	return all.rows, err
}

// topicRows returns the rows of topic i, from its file and from the journal.
func (d *Dataset) topicRows(ctx context.Context, i int) (topicRows, error) {
	filed, err := d.readFiled(ctx, i, wholeRows)
	if err != nil {
		return topicRows{}, err
	}
	return topicRows{rows: append(filed.rows, d.entries[i].pending...), fills: filed.fills}, nil
}

// filedRows are the rows that a topic's file had at the time of a snapshot.
type filedRows struct {
	columns
	fills []fill
}

// readFiled reads topic i from its file, which a writer may since have replaced.
// The caller owns the result.
func (d *Dataset) readFiled(ctx context.Context, i int, want detail) (filedRows, error) {
	e := d.entries[i]
	if err := ctx.Err(); err != nil || e.file == noFile {
		return filedRows{}, err
	}
	f, isCached, err := d.fileOf(i, want)
	if err != nil {
		return filedRows{}, err
	}
	s, found := f.sections[e.topic.Name]
	if !found {
		return filedRows{}, damaged(f.path, fmt.Errorf("it does not hold the topic %q", e.topic.Name))
	}
	if s.Rows < e.filed() {
		return filedRows{}, damaged(f.path, fmt.Errorf("it holds %d retweets, not %d", s.Rows, e.filed()))
	}
	filed := filedRows{columns: f.slice(s.start, s.start+e.filed())}
	if isCached {
		filed.columns = filed.clone()
	}
	if slices.ContainsFunc(filed.original, func(o int32) bool { return o < 0 || int(o) >= e.filed() }) {
		return filedRows{}, damaged(f.path, errors.New("an original_no is out of range"))
	}
	for _, fill := range s.Fills {
		if fill.Commit <= d.commit {
			filed.fills = append(filed.fills, fill)
		} else if err := fill.undo(filed.rows); err != nil {
			return filedRows{}, damaged(f.path, err)
		}
	}
	return filed, nil
}

// fileOf returns the file that should hold topic i.
func (d *Dataset) fileOf(i int, want detail) (f *retweetFile, isCached bool, err error) {
	e := d.entries[i]
	if e.file == ownFile {
		f, err = d.loadFile(ownFile.stem(i), d.compacted, want)
		return f, false, err
	}
	shared, err := d.cache.get(cacheKey{block: blockOf(i), detail: want}, func() (*retweetFile, error) {
		return d.loadFile(sharedFile.stem(i), d.compacted, want)
	})
	if err != nil {
		return nil, false, err
	}
	if _, found := shared.sections[e.topic.Name]; found || shared.commit <= d.compacted {
		return shared, true, nil
	}
	// Since the snapshot, the topic has outgrown the shared file.
	f, err = d.loadFile(ownFile.stem(i), shared.commit, want)
	return f, false, err
}

// fileBuffers hold files while they are decoded, which copies all that it keeps.
var fileBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// loadFile reads a file as it is after the given commit, or later.
func (d *Dataset) loadFile(stem string, commit int64, want detail) (*retweetFile, error) {
	content, _ := fileBuffers.Get().(*bytes.Buffer)
	defer fileBuffers.Put(content)
	// A committed file is still in staging until the writer has moved it.
	path := filepath.Join(d.stagingDir(commit), stem)
	err := readInto(content, path)
	if errors.Is(err, fs.ErrNotExist) {
		path = d.retweetsPath(stem)
		err = readInto(content, path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, damaged(path, errors.New("it is missing"))
	} else if err != nil {
		return nil, err
	}
	file := &retweetFile{path: path}
	if err := parseSealed(content.Bytes(), func(f *parquet.File) error { return file.decode(f, want) }); err != nil {
		return nil, damaged(path, err)
	}
	return file, nil
}
