package data

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
)

// batchMemory is how many bytes of rows a batch holds before it spills.
const batchMemory = 64 << 20

// A Batch gathers topics and retweets in any order, for [Writer.Import] or to
// be read as a [Source] with no dataset at all. Either way repeats are dropped:
// rows with the same retweet ID, and rows without one that an earlier input had.
// The row that is kept takes from its repeats the user, author and parent that it lacks.
//
// The zero Batch is ready to use. Past 64 MB it keeps its rows in a temporary
// file, so it must be closed. Fill it from one goroutine; then any may read it.
type Batch struct {
	topics []*batchTopic
	index  map[string]*batchTopic
	input  uint64
	held   rowLog // the rows that are in memory
	row    []byte // scratch space for Add

	spill     *os.File
	spillSize int64
}

type batchTopic struct {
	topic   Topic
	held    logChain
	spilled []extent
}

// An extent is a stretch of the temporary file.
type extent struct{ offset, length int64 }

// SetTopic adds a topic, or replaces the description of the one with its name.
// An empty Source means [SourceImport].
func (b *Batch) SetTopic(t Topic) error {
	t, err := t.normal()
	if err != nil {
		return err
	}
	bt := b.index[t.Name]
	if bt == nil {
		if b.index == nil {
			b.index = map[string]*batchTopic{}
		}
		bt = &batchTopic{}
		b.index[t.Name] = bt
		b.topics = append(b.topics, bt)
	}
	t.copyCounts(&bt.topic)
	bt.topic = t
	return nil
}

// NextInput says that the rows to come are from another file. Equal rows with
// no retweet ID are different retweets within a file, and repeats across files.
func (b *Batch) NextInput() { b.input++ }

// Add adds a retweet to a topic that has been set. It keeps none of the strings.
func (b *Batch) Add(topic string, r Retweet) error {
	bt := b.index[topic]
	if bt == nil {
		return fmt.Errorf("topic %q was not set before its retweets", topic)
	}
	if err := r.check(); err != nil {
		return err
	}
	b.row = appendRow(b.row[:0], b.input, &r)
	b.held.add(&bt.held, b.row)
	bt.topic.count(&r)
	if b.held.bytes < batchMemory {
		return nil
	}
	if err := b.spillRows(); err != nil {
		return fmt.Errorf("cannot keep rows in a temporary file (%w); free some space there, or set TMPDIR", err)
	}
	return nil
}

func (b *Batch) spillRows() error {
	if b.spill == nil {
		f, err := os.CreateTemp("", "tapdip-rows-")
		if err != nil {
			return err
		}
		b.spill = f
		_ = os.Remove(f.Name()) // so that a killed process leaves nothing; Windows refuses, and Close removes it
	}
	// The rows leave memory only when all of them are written.
	out := bufio.NewWriterSize(io.NewOffsetWriter(b.spill, b.spillSize), 1<<16)
	var packed []byte
	for _, bt := range b.topics {
		packed = b.held.appendChain(packed[:0], bt.held)
		_, _ = out.Write(packed) // Flush reports the error
	}
	if err := out.Flush(); err != nil {
		return err
	}
	for _, bt := range b.topics {
		if size := int64(bt.held.bytes); size > 0 {
			bt.spilled = append(bt.spilled, extent{offset: b.spillSize, length: size})
			b.spillSize += size
		}
		bt.held = logChain{}
	}
	b.held = rowLog{runs: b.held.runs[:0]}
	return nil
}

// Close empties the batch and removes its temporary file.
func (b *Batch) Close() error {
	spill := b.spill
	*b = Batch{}
	if spill == nil {
		return nil
	}
	err := spill.Close()
	if gone := os.Remove(spill.Name()); !errors.Is(gone, os.ErrNotExist) {
		err = errors.Join(err, gone)
	}
	return err
}

// Topics lists the topics in the order in which they were set. Their counts of
// rows include the repeats.
func (b *Batch) Topics() []Topic {
	topics := make([]Topic, len(b.topics))
	for i, bt := range b.topics {
		topics[i] = bt.topic.clone()
	}
	return topics
}

// Series returns the retweets of Topics()[i] without repeats, exactly as a new
// dataset would after importing the batch.
func (b *Batch) Series(ctx context.Context, i int) (Series, error) {
	scratch, _ := rowSlices.Get().(*[]Retweet)
	defer rowSlices.Put(scratch)
	topic := b.topics[i].topic.clone()
	set := newRowSet((*scratch)[:0], topic.Resolution)
	if err := b.addTo(ctx, set, b.topics[i]); err != nil {
		return Series{}, err
	}
	*scratch = set.rows
	defer clear(set.rows) // or the pool would keep their strings alive
	topic.recount(set.rows)
	return newSeries(topic, set.rows), nil
}

// Retweets returns the rows of Topics()[i] without repeats, exactly as a new
// dataset would after importing the batch.
func (b *Batch) Retweets(ctx context.Context, i int) ([]Retweet, error) {
	set := newRowSet(nil, b.topics[i].topic.Resolution)
	if err := b.addTo(ctx, set, b.topics[i]); err != nil {
		return nil, err
	}
	return set.rows, nil
}

// Scratch space for reading a batch.
var (
	rowSlices  = sync.Pool{New: func() any { return new([]Retweet) }}
	byteSlices = sync.Pool{New: func() any { return new([]byte) }}
)

// addTo adds a topic's rows to set, an input at a time.
func (b *Batch) addTo(ctx context.Context, set *rowSet, bt *batchTopic) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	scratch, _ := byteSlices.Get().(*[]byte)
	defer byteSlices.Put(scratch)
	packed, err := b.appendPacked((*scratch)[:0], bt)
	if err != nil {
		return err
	}
	*scratch = packed
	set.rows = slices.Grow(set.rows, bt.topic.Retweets)
	for reader := newRowReader(packed); reader.more(); {
		// The input is unpacked into the spare room, and filtered in place.
		spare := set.rows[len(set.rows):]
		set.add(reader.appendInput(spare))
	}
	return nil
}

// appendPacked appends a topic's packed rows, from the temporary file and from memory.
func (b *Batch) appendPacked(dst []byte, bt *batchTopic) ([]byte, error) {
	size := int64(bt.held.bytes)
	for _, e := range bt.spilled {
		size += e.length
	}
	dst = slices.Grow(dst, int(size))
	for _, e := range bt.spilled {
		start := int64(len(dst))
		dst = dst[:start+e.length]
		if _, err := b.spill.ReadAt(dst[start:], e.offset); err != nil {
			return nil, err
		}
	}
	return b.held.appendChain(dst, bt.held), nil
}
