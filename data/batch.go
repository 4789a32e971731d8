package data

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
)

// batchMemory is how many bytes of rows a batch holds before it spills.
const batchMemory = 64 << 20

// A Batch gathers topics and retweets in any order, for [Writer.Import] or to
// be read as a [Source] with no dataset at all. Either way repeats are dropped:
// rows with the same retweet ID, and rows without one that an earlier input had.
//
// The zero Batch is ready to use. Past 64 MB it keeps its rows in a temporary
// file, so it must be closed. Fill it from one goroutine; then any may read it.
type Batch struct {
	topics []*batchTopic
	index  map[string]*batchTopic
	input  uint64
	held   int // bytes in memory

	spill     *os.File
	spillSize int64
}

type batchTopic struct {
	topic   Topic
	rows    []byte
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
	t.Retweets = bt.topic.Retweets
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
	before := len(bt.rows)
	if room := maxPackedSize(r); cap(bt.rows)-before < room {
		bt.rows = slices.Grow(bt.rows, before+room) // doubles it; append's slower growth copies too much
	}
	bt.rows = appendRow(bt.rows, b.input, r)
	bt.topic.Retweets++
	b.held += len(bt.rows) - before
	if b.held < batchMemory {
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
	for _, bt := range b.topics {
		size := len(bt.rows)
		if size > 0 {
			if _, err := b.spill.WriteAt(bt.rows, b.spillSize); err != nil {
				return err
			}
			bt.spilled = append(bt.spilled, extent{offset: b.spillSize, length: int64(size)})
			b.spillSize += int64(size)
		}
		bt.rows = bt.rows[:0]
		if cap(bt.rows) > 3*size {
			bt.rows = nil // keep only the room that a topic still uses
		}
	}
	b.held = 0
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
// retweets include the repeats.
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
	room, _ := rowSlices.Get().(*[]Retweet)
	defer rowSlices.Put(room)
	rows, err := b.merge(ctx, b.topics[i], (*room)[:0])
	if err != nil {
		return Series{}, err
	}
	*room = rows
	defer clear(rows)
	topic := b.topics[i].topic.clone()
	topic.Retweets = len(rows)
	return newSeries(topic, rows), nil
}

// Scratch space for reading a batch.
var (
	rowSlices  = sync.Pool{New: func() any { return new([]Retweet) }}
	byteSlices = sync.Pool{New: func() any { return new([]byte) }}
)

// merge appends to stored those of a topic's rows that are new.
func (b *Batch) merge(ctx context.Context, bt *batchTopic, stored []Retweet) ([]Retweet, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	size := int64(len(bt.rows))
	for _, e := range bt.spilled {
		size += e.length
	}
	room, _ := byteSlices.Get().(*[]byte)
	defer byteSlices.Put(room)
	*room = slices.Grow((*room)[:0], int(size))
	packed := *room
	for _, e := range bt.spilled {
		start := int64(len(packed))
		packed = packed[:start+e.length]
		if _, err := b.spill.ReadAt(packed[start:], e.offset); err != nil {
			return nil, err
		}
	}
	packed = append(packed, bt.rows...)
	seen := newRowSet(stored, bt.topic.Retweets)
	stored = slices.Grow(stored, bt.topic.Retweets)
	for reader := (rowReader{bytes: packed, text: string(packed)}); reader.at < len(packed); {
		// The input is read into the spare room, and filtered in place.
		stored = seen.appendNew(stored, reader.appendInput(stored[len(stored):]))
	}
	return stored, nil
}
