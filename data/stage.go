package data

import (
	"context"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// maxFileWriters bounds the files that are made at once, and so the rows in memory.
const maxFileWriters = 8

// A revision turns one state of a dataset into the next.
type revision struct {
	// from has the stored rows. to has the topics as they will be, but for their
	// counts and placements, which staging sets.
	from, to *Dataset
	// incoming maps each topic that may change to the most rows that it can gain.
	incoming map[int]int
	// revise returns what topic i is to hold, and whether that differs from its
	// file. It owns stored, and is called from several goroutines.
	revise func(ctx context.Context, i int, stored topicRows) (revised topicRows, changed bool, err error)
}

// stage writes the changed files and the topics file to the staging folder.
func (r revision) stage(ctx context.Context) error {
	own, blocks := r.plan()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(2*runtime.GOMAXPROCS(0), maxFileWriters)) // some wait for the disk while others encode
	for _, i := range own {
		group.Go(func() error { return r.stageOwn(ctx, i) })
	}
	for _, members := range blocks {
		group.Go(func() error { return r.stageShared(ctx, members) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	file, err := encodeTopics(r.to)
	if err != nil {
		return err
	}
	if err := r.writeFile(topicsName, file); err != nil {
		return err
	}
	return syncDir(r.to.stagingDir(r.to.commit))
}

// plan lists the topics that may change and have a file of their own, and for
// each shared file that may change, all the topics that belong in it.
func (r revision) plan() (own []int, blocks [][]int) {
	members := make([][]int, blockOf(len(r.to.entries))+1)
	touched := make([]bool, len(members))
	for i, e := range r.to.entries {
		incoming, mayChange := r.incoming[i]
		startsSmall := e.file == noFile && mayChange && mayShare(i, incoming)
		switch block := blockOf(i); {
		case e.file == sharedFile || startsSmall:
			members[block] = append(members[block], i)
			touched[block] = touched[block] || mayChange
		case mayChange:
			own = append(own, i)
		}
	}
	for block := range members {
		if touched[block] {
			blocks = append(blocks, members[block])
		}
	}
	return own, blocks
}

// revised returns what topic i is to hold, and brings its counts up to date.
func (r revision) revised(ctx context.Context, i int) (t topicToWrite, changed bool, err error) {
	t.topic = &r.to.entries[i].topic
	if i < len(r.from.entries) {
		t.topicRows, err = r.from.topicRows(ctx, i)
	}
	if _, mayChange := r.incoming[i]; err != nil || !mayChange {
		return t, false, err
	}
	t.topicRows, changed, err = r.revise(ctx, i, t.topicRows)
	t.topic.recount(t.rows)
	return t, changed, err
}

func (r revision) stageOwn(ctx context.Context, i int) error {
	t, changed, err := r.revised(ctx, i)
	if err != nil || !changed {
		return err
	}
	return r.writeOwn(i, t)
}

func (r revision) writeOwn(i int, t topicToWrite) error {
	r.to.entries[i].file = ownFile
	return r.writeRetweets(ownFile.stem(i), []topicToWrite{t})
}

// stageShared writes a shared file anew if any of its topics has changed, and
// moves out those that have grown too large for it.
func (r revision) stageShared(ctx context.Context, members []int) error {
	var staying []topicToWrite
	anyChanged := false
	for _, i := range members {
		t, changed, err := r.revised(ctx, i)
		if err != nil {
			return err
		}
		anyChanged = anyChanged || changed
		if changed && !mayShare(i, len(t.rows)) {
			if err := r.writeOwn(i, t); err != nil {
				return err
			}
		} else if len(t.rows) > 0 {
			r.to.entries[i].file = sharedFile
			staying = append(staying, t)
		}
	}
	if !anyChanged {
		return nil
	}
	// It stays even if it is empty now: it tells older snapshots where to look.
	return r.writeRetweets(sharedFile.stem(members[0]), staying)
}

func (r revision) writeRetweets(stem string, topics []topicToWrite) error {
	file, err := encodeRetweets(r.to.commit, topics)
	if err != nil {
		return err
	}
	return r.writeFile(stem, file)
}

func (r revision) writeFile(name string, content []byte) error {
	if err := writeSynced(filepath.Join(r.to.stagingDir(r.to.commit), name), content); err != nil {
		return writeFailed(r.to.dir, err)
	}
	return nil
}
