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
	next := &Dataset{
		dir:         d.dir,
		index:       maps.Clone(d.index),
		checkpoints: maps.Clone(d.checkpoints),
		commit:      d.commit,
		warnings:    d.Warnings(),
	}
	for _, e := range d.entries {
		next.entries = append(next.entries, &entry{topic: e.topic})
	}
	return next
}

// A rowsFunc returns all the rows that topic i is to have, or nil to leave its
// file as it is. It is called from several goroutines.
type rowsFunc func(ctx context.Context, i int) ([]Retweet, error)

// rewrite replaces the writer's dataset by next, with new rows for the changed topics.
//
// The new files are written to a staging folder named for the commit. Moving
// the topics file out of it is the commit point: before that the folder is
// rubbish, and after it readers look there first.
func (w *Writer) rewrite(ctx context.Context, next *Dataset, changed []int, rows rowsFunc) error {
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
	if err := w.check(replace(filepath.Join(staging, topicsName), next.path(topicsName))); err != nil {
		return err
	}
	w.d = next
	if err := w.check(errors.Join(syncDir(next.dir), w.closeJournal())); err != nil {
		return err
	}
	// Windows refuses while a reader has it open. A stale journal is harmless.
	_ = os.Remove(next.path(journalName))
	return w.check(next.publish())
}

// stage writes the changed topics' files and the topics file to staging.
func (d *Dataset) stage(ctx context.Context, changed []int, rows rowsFunc) error {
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

// publish moves the last compaction's files out of staging, and removes what
// unfinished ones left.
func (d *Dataset) publish() error {
	staging, retweets := d.stagingDir(d.compacted), d.path(retweetsName)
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
		number, hasPrefix := strings.CutPrefix(f.Name(), stagingPrefix)
		if hasPrefix && strings.Trim(number, "0123456789") == "" {
			err = errors.Join(err, os.RemoveAll(d.path(f.Name())))
		}
	}
	return err
}

func (d *Dataset) writeFile(path string, content []byte) error {
	if err := writeSynced(path, content); err != nil {
		return writeFailed(d.dir, err)
	}
	return nil
}
