package data

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

// Compact moves the journal's commits into the Parquet files, where other
// programs can see them. Readers may go on reading meanwhile.
func (w *Writer) Compact(ctx context.Context) error {
	if w.failed != nil || w.d.commit == w.d.compacted {
		return w.failed
	}
	var changed []int
	for i, e := range w.d.entries {
		if len(e.pending) > 0 {
			changed = append(changed, i)
		}
	}
	return w.rewrite(ctx, w.d.successor(), changed, w.d.Retweets)
}

// successor returns a copy of d as it will be once its journal is compacted.
func (d *Dataset) successor() *Dataset {
	next := &Dataset{dir: d.dir, index: maps.Clone(d.index), checkpoints: d.checkpoints, commit: d.commit}
	for _, e := range d.entries {
		next.entries = append(next.entries, &entry{topic: e.topic})
	}
	return next
}

// rewrite replaces the writer's dataset by next. It calls rows, from several
// goroutines, for the full rows of each changed topic; nil leaves the topic's
// file as it is.
//
// The new files are written to a staging folder named for the commit. Moving
// the topics file out of it is the commit point: before that the folder is
// rubbish, and after it readers look there first.
func (w *Writer) rewrite(ctx context.Context, next *Dataset, changed []int, rows func(context.Context, int) ([]Retweet, error)) error {
	staging := next.stagingDir(next.commit)
	next.compacted = next.commit
	if err := w.check(os.MkdirAll(staging, 0o777)); err != nil {
		return err
	}
	if err := next.stage(ctx, changed, rows); err != nil {
		if errors.Is(err, errWrite) {
			w.failed = err
		}
		return errors.Join(err, os.RemoveAll(staging))
	}
	if next.commit > w.d.commit && reflect.DeepEqual(next.entries, w.d.entries) {
		return w.check(os.RemoveAll(staging)) // an import that brought nothing new
	}
	if err := w.check(replace(filepath.Join(staging, topicsName), filepath.Join(next.dir, topicsName))); err != nil {
		return err
	}
	w.d = next
	if err := w.check(errors.Join(syncDir(next.dir), w.closeJournal())); err != nil {
		return err
	}
	// Windows refuses while a reader has it open. A stale journal is harmless.
	_ = os.Remove(filepath.Join(next.dir, journalName))
	return w.check(next.settle())
}

// stage writes the changed topics' files and the topics file to staging.
func (d *Dataset) stage(ctx context.Context, changed []int, rows func(context.Context, int) ([]Retweet, error)) error {
	staging := d.stagingDir(d.commit)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(2*runtime.GOMAXPROCS(0), 8)) // some wait for the disk while others encode
	for _, i := range changed {
		group.Go(func() error {
			all, err := rows(ctx, i)
			if err != nil || all == nil {
				return err
			}
			topic := &d.entries[i].topic
			topic.Retweets = len(all)
			file, err := encodeRetweets(*topic, all)
			if err != nil {
				return err
			}
			return d.writeFile(filepath.Join(staging, fileNumber(i)), file)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	file, err := encodeTopics(d)
	if err != nil {
		return err
	}
	if err := d.writeFile(filepath.Join(staging, topicsName), file); err != nil {
		return err
	}
	return syncDir(staging)
}

// settle moves the last compaction's files out of staging, and removes what
// unfinished ones left.
func (d *Dataset) settle() error {
	staging, retweets := d.stagingDir(d.compacted), filepath.Join(d.dir, retweetsName)
	staged, err := os.ReadDir(staging)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.MkdirAll(retweets, 0o777); err != nil {
		return err
	}
	for _, f := range staged {
		if err := replace(filepath.Join(staging, f.Name()), d.retweetsPath(f.Name())); err != nil {
			return err
		}
	}
	if len(staged) > 0 {
		if err := syncDir(retweets); err != nil {
			return err
		}
	}
	files, err := os.ReadDir(d.dir)
	for _, f := range files {
		if number, ok := strings.CutPrefix(f.Name(), stagingPrefix); ok && strings.Trim(number, "0123456789") == "" {
			err = errors.Join(err, os.RemoveAll(filepath.Join(d.dir, f.Name())))
		}
	}
	return err
}

func (d *Dataset) writeFile(path string, content []byte) error {
	f, err := os.Create(path)
	if err == nil {
		if _, err = f.Write(content); err == nil {
			err = f.Sync()
		}
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		return writeFailed(d.dir, err)
	}
	return nil
}

// replace renames a file over another. Windows refuses while a reader has
// either open, which is never for long.
func replace(from, to string) error {
	err := os.Rename(from, to)
	for wait := time.Millisecond; err != nil && runtime.GOOS == "windows" && wait < time.Minute; wait *= 2 {
		time.Sleep(wait)
		err = os.Rename(from, to)
	}
	return err
}

// syncDir makes the names in a folder durable. Windows cannot and need not, and
// some network file systems refuse.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	if err = f.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil
	}
	return errors.Join(err, f.Close())
}
