package data

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

// journalLimit is the size past which a commit first compacts. It bounds the
// rows that writer and readers hold in memory.
const journalLimit = 4 << 20

// A Writer is the one process that may add to a dataset. It is not safe for
// concurrent use.
type Writer struct {
	d       *Dataset
	lock    *flock.Flock
	journal *os.File // nil until the first commit after a compaction
	synced  int64    // the last commit that this writer has synced
	failed  error    // a failed write, after which only Close is allowed

	// seen holds the rows of seenTopic, which the last retweets went to.
	seen      *rowSet
	seenTopic string
}

// OpenWriter locks the dataset in dir for writing, and completes or undoes what
// an interrupted writer left. It starts a new dataset if dir is missing or
// empty. The error is [ErrLocked] if another writer has it.
//
// The first write to a dataset of an older format version upgrades it, whole or
// not at all.
func OpenWriter(dir string) (*Writer, error) {
	if err := prepareFolder(dir); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, lockName))
	if ok, err := lock.TryLock(); err != nil {
		return nil, writeFailed(dir, err)
	} else if !ok {
		return nil, fmt.Errorf("%s: %w; wait for it, stop it, or choose another folder", dir, ErrLocked)
	}
	w := &Writer{lock: lock}
	if err := w.load(dir); err != nil {
		return nil, errors.Join(err, w.closeJournal(), lock.Unlock())
	}
	return w, nil
}

// load opens or starts the dataset in dir, once the lock is held.
func (w *Writer) load(dir string) (err error) {
	if !exists(filepath.Join(dir, topicsName)) {
		w.d = newDataset(dir)
		return w.rewrite(context.Background(), w.d.compaction())
	}
	w.d, err = Open(dir)
	if err != nil {
		return err
	}
	if err := w.check(w.d.publish()); err != nil {
		return err
	}
	return w.check(w.setTailAside())
}

// prepareFolder makes dir, or checks that it holds a dataset or no files of the user's.
func prepareFolder(dir string) error {
	files, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return os.MkdirAll(dir, 0o777)
	} else if err != nil {
		return fmt.Errorf("%s cannot hold a dataset: %w", dir, err)
	}
	var foreign string
	for _, f := range files {
		switch name := f.Name(); {
		case name == topicsName && exists(filepath.Join(dir, lockName)):
			return nil
		case name == topicsName:
			_, err := Open(dir) // leave no lock file in a folder that is not ours
			return err
		case name == lockName || name == stagingPrefix+"0": // left by a writer that died while starting
		case name == "lost+found" || strings.HasPrefix(name, "."): // the system's
		default:
			foreign = name
		}
	}
	if foreign != "" {
		return fmt.Errorf("%s: %w: it holds %s but no %s; choose a new or empty folder",
			dir, ErrNotDataset, foreign, topicsName)
	}
	return nil
}

// Dataset returns the dataset with everything committed so far. It is valid
// until the writer's next write.
func (w *Writer) Dataset() *Dataset { return w.d }

// A Change is what [Writer.Commit] stores as one.
type Change struct {
	// Topic, if not nil, is added, or replaces the topic of its name.
	Topic *Topic
	// Retweets are added to Topic, but for those that it already has. Unlike an
	// import, a commit fills in nothing from those.
	Retweets []Retweet
	// Checkpoints replace those of the same keys; nil removes one. They let the
	// caller record how far it has come together with the rows that took it there.
	Checkpoints map[string]json.RawMessage
}

// Commit stores a change whole or not at all. Once it returns, the change
// survives the death of the process; after [Writer.Sync], of the machine.
// The caller may reuse all of c afterwards.
func (w *Writer) Commit(ctx context.Context, c Change) error {
	if err := w.upgrade(ctx); err != nil {
		return err
	}
	if w.d.journalSize > journalLimit {
		if err := w.Compact(ctx); err != nil {
			return err
		}
	}
	r := record{Commit: w.d.commit + 1, Topic: c.Topic, Retweets: c.Retweets, Checkpoints: c.Checkpoints}
	err := r.normalize()
	if err == nil && len(r.Retweets) > 0 {
		r.Retweets, err = w.newRows(ctx, r.Topic, r.Retweets)
	}
	if err != nil {
		return err
	}
	line, err := encodeLine(r)
	if err != nil {
		w.seen = nil // it now lists rows that were not stored
		return err
	}
	if err := w.check(w.appendLine(line)); err != nil {
		return err
	}
	w.d.apply(r)
	return nil
}

// newRows returns those of rows that a topic, which need not exist, does not have.
func (w *Writer) newRows(ctx context.Context, topic *Topic, rows []Retweet) ([]Retweet, error) {
	if w.seen == nil || w.seenTopic != topic.Name {
		var stored []Retweet
		err := ctx.Err()
		if i, isStored := w.d.index[topic.Name]; isStored {
			stored, err = w.d.Retweets(ctx, i)
		}
		if err != nil {
			return nil, err
		}
		w.seen, w.seenTopic = newRowSet(stored, topic.Resolution), topic.Name
	}
	before := len(w.seen.rows)
	w.seen.add(rows)
	return w.seen.rows[before:], nil
}

// openJournal opens the journal for appending, and cuts it to its intact lines.
func (w *Writer) openJournal() error {
	if w.journal != nil {
		return nil
	}
	f, err := os.OpenFile(w.d.path(journalName), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	w.journal = f
	if err := f.Truncate(w.d.journalSize); err != nil {
		return err
	}
	// The cut must be on the disk before new commits reuse the numbers of those
	// that it removed. A power cut could otherwise bring an old one back.
	return errors.Join(f.Sync(), syncDir(w.d.dir))
}

func (w *Writer) appendLine(line []byte) error {
	if err := w.openJournal(); err != nil {
		return err
	}
	if _, err := w.journal.WriteAt(line, w.d.journalSize); err != nil {
		return err
	}
	w.d.journalSize += int64(len(line))
	return nil
}

// Sync waits until every commit so far is on the disk, an earlier writer's too.
func (w *Writer) Sync() error {
	if w.failed != nil || w.d.commit <= max(w.synced, w.d.compacted) {
		return w.failed
	}
	return w.check(w.syncJournal())
}

func (w *Writer) syncJournal() error {
	if err := w.openJournal(); err != nil {
		return err
	}
	if err := w.journal.Sync(); err != nil {
		return err
	}
	w.synced = w.d.commit
	mark, err := encodeLine(syncMark{Synced: w.synced})
	if err != nil {
		return err
	}
	return w.appendLine(mark)
}

// check explains an error from the disk, and refuses all later writes.
func (w *Writer) check(err error) error {
	if err != nil {
		w.failed = writeFailed(w.d.dir, err)
		return w.failed
	}
	return nil
}

// Close compacts the dataset, unless a write has failed, and releases the lock.
// Closing again does nothing.
func (w *Writer) Close() error {
	var err error
	if w.failed == nil {
		err = w.Compact(context.Background())
	}
	w.failed = fs.ErrClosed
	return errors.Join(err, w.closeJournal(), w.lock.Unlock())
}

func (w *Writer) closeJournal() error {
	if w.journal == nil {
		return nil
	}
	f := w.journal
	w.journal = nil
	return f.Close()
}
