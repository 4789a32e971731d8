package data

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
)

// Compact moves the journal's commits into the Parquet files, where other
// programs can see them. Readers may go on reading meanwhile.
func (w *Writer) Compact(ctx context.Context) error {
	if w.failed != nil || w.d.commit == w.d.compacted {
		return w.failed
	}
	return w.rewrite(ctx, w.d.compaction())
}

// upgrade brings a dataset of an older version up to date. It comes before any
// write, so that no older program finds anything that it could misread.
func (w *Writer) upgrade(ctx context.Context) error {
	if w.failed != nil || w.d.version == formatVersion {
		return w.failed
	}
	return w.rewrite(ctx, w.d.compaction())
}

// compaction returns the revision that files the journal's rows. If d is of an
// older version it rewrites every file, so that they all have one schema.
func (d *Dataset) compaction() revision {
	r := revision{from: d, to: d.successor(), incoming: map[int]int{}}
	r.revise = func(_ context.Context, _ int, stored topicRows) (topicRows, bool, error) { return stored, true, nil }
	outdated := d.version < formatVersion
	if outdated {
		r.to.commit++ // the journal may be empty, and staging needs a number of its own
		r.to.warnings = append(r.to.warnings, fmt.Sprintf(
			"%s was upgraded from format version %d to %d, which older releases of tapdip cannot open",
			d.dir, d.version, formatVersion))
	}
	for i, e := range d.entries {
		if len(e.pending) > 0 || outdated && e.file != noFile {
			r.incoming[i] = len(e.pending)
		}
	}
	return r
}

// successor returns a copy of d without its journal, for a revision to complete.
func (d *Dataset) successor() *Dataset {
	next := &Dataset{
		dir:         d.dir,
		version:     formatVersion,
		index:       maps.Clone(d.index),
		checkpoints: maps.Clone(d.checkpoints),
		commit:      d.commit,
		warnings:    d.Warnings(),
	}
	for _, e := range d.entries {
		next.entries = append(next.entries, &entry{topic: e.topic, file: e.file})
	}
	return next
}

// rewrite carries out a revision, whole or not at all.
//
// The new files are written to a staging folder named for the commit. Moving
// the topics file out of it is the commit point: before that the folder is
// rubbish, and after it readers look there first.
func (w *Writer) rewrite(ctx context.Context, r revision) error {
	next := r.to
	staging := next.stagingDir(next.commit)
	next.compacted = next.commit
	if err := w.check(os.MkdirAll(staging, 0o777)); err != nil {
		return err
	}
	if err := r.stage(ctx); err != nil {
		if errors.Is(err, errWrite) {
			w.failed = err
		}
		return errors.Join(err, os.RemoveAll(staging))
	}
	if r.changesNothing() {
		return w.check(os.RemoveAll(staging))
	}
	// The staging folder's own name must be on the disk before the commit point is.
	if err := w.check(syncDir(next.dir)); err != nil {
		return err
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

// changesNothing reports whether a staged revision is an import that brought
// nothing new. A new row or link would show in its topic's counts.
func (r revision) changesNothing() bool {
	isImport := r.to.commit > r.from.commit && r.to.version == r.from.version
	return isImport && reflect.DeepEqual(r.to.entries, r.from.entries)
}

// publish moves the files of the last commit point out of staging, and removes
// what unfinished revisions left.
func (d *Dataset) publish() error {
	staging, retweets := d.stagingDir(d.compacted), d.path(retweetsName)
	staged, err := os.ReadDir(staging)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.MkdirAll(retweets, 0o777); err != nil {
		return err
	}
	// The order serves other programs that read retweets/ meanwhile, or after a
	// crash here. A topic leaves its shared file before its own file appears, so
	// no row is seen twice. And the first file, from which DuckDB takes the schema,
	// gains the columns of a new version only when all the others have them.
	for _, f := range slices.Backward(staged) {
		if err := replace(filepath.Join(staging, f.Name()), d.retweetsPath(f.Name())); err != nil {
			return err
		}
	}
	if len(staged) > 0 {
		if err := syncDir(retweets); err != nil {
			return err
		}
	}
	return d.removeStaging()
}

func (d *Dataset) removeStaging() error {
	files, err := os.ReadDir(d.dir)
	for _, f := range files {
		number, hasPrefix := strings.CutPrefix(f.Name(), stagingPrefix)
		if hasPrefix && strings.Trim(number, "0123456789") == "" {
			err = errors.Join(err, os.RemoveAll(d.path(f.Name())))
		}
	}
	return err
}
