package data

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
)

// An ImportResult says what [Writer.Import] changed.
type ImportResult struct {
	NewTopics  int // topics that the dataset did not have
	Added      int // retweets stored
	Duplicates int // retweets left out, as the batch or the dataset had them
	// Retimed names the topics whose stored trend time the batch replaced.
	Retimed []string
	// Filled counts the stored rows that gained a user, an author or a parent.
	Filled int
	// Conflicts counts the Duplicates that disagree with the row that was kept, on
	// its time, original, user, author or parent. Nothing was taken from them.
	Conflicts int
	// Lookalikes counts the Added rows that have no retweet ID, and would be repeats
	// but that they name another user. Many suggest that two inputs spell the same
	// accounts differently, and that these retweets are now stored twice.
	Lookalikes int
}

// Import adds a batch to the dataset, whole or not at all. A row that is stored
// already is not added again, but gains the user, author and parent that it
// lacked. Importing the same batch again changes no file.
//
// A topic that is already there takes the batch's trend time, if it has one,
// the coarser of the two resolutions, and the gaps of both. So a topic with no
// rows sets a trend time or states a gap. It is an error if the two differ in
// source, as the watched intervals would no longer describe the rows, or if
// only one is synthetic.
func (w *Writer) Import(ctx context.Context, b *Batch) (ImportResult, error) {
	if err := w.d.checkOrigins(b); err != nil {
		return ImportResult{}, err
	}
	if err := w.upgrade(ctx); err != nil {
		return ImportResult{}, err
	}
	if err := w.Compact(ctx); err != nil {
		return ImportResult{}, err
	}
	job := &importJob{batch: b, next: w.d.successor()}
	job.next.commit++
	incoming := job.putTopics()
	if err := w.rewrite(ctx, revision{from: w.d, to: job.next, incoming: incoming, revise: job.mergeRows}); err != nil {
		return ImportResult{}, err
	}
	w.seen = nil
	return job.result, nil
}

// checkOrigins checks that each of a batch's topics may join the stored one of its name.
func (d *Dataset) checkOrigins(b *Batch) error {
	for _, bt := range b.topics {
		i, isStored := d.index[bt.topic.Name]
		if isStored && d.entries[i].topic.origin() != bt.topic.origin() {
			return fmt.Errorf("%s already has a topic %q, from %s, and this one is from %s; "+
				"import into another folder, or rename the topic",
				d.dir, bt.topic.Name, d.entries[i].topic.origin(), bt.topic.origin())
		}
	}
	return nil
}

func (t Topic) origin() string {
	if t.Synthetic {
		return t.Source + " (synthetic)"
	}
	return t.Source
}

// An importJob merges a batch into the next state of a dataset.
type importJob struct {
	batch *Batch
	next  *Dataset

	mu     sync.Mutex // guards result while rows are merged
	result ImportResult
}

// putTopics describes the batch's topics in j.next, and returns how many rows each brings.
func (j *importJob) putTopics() map[int]int {
	incoming := make(map[int]int, len(j.batch.topics))
	for _, bt := range j.batch.topics {
		topic := bt.topic
		if stored, isStored := j.next.Topic(topic.Name); isStored {
			topic = stored.updatedBy(topic)
			if stored.HasTrendTime() && !stored.TrendTime.Equal(topic.TrendTime) {
				j.result.Retimed = append(j.result.Retimed, topic.Name)
			}
		} else {
			j.result.NewTopics++
		}
		j.next.put(topic)
		if bt.topic.Retweets > 0 {
			incoming[j.next.index[topic.Name]] = bt.topic.Retweets
		}
	}
	return incoming
}

// updatedBy returns the description of a stored topic after an import of it.
func (t Topic) updatedBy(imported Topic) Topic {
	if imported.HasTrendTime() {
		t.TrendTime, t.TrendTimeUnknown = imported.TrendTime, imported.TrendTimeUnknown
	}
	t.Query = cmp.Or(imported.Query, t.Query)
	t.Resolution = max(t.Resolution, imported.Resolution)
	t.Watched = Union(slices.Concat(t.Watched, imported.Watched))
	t.Gaps = Union(slices.Concat(t.Gaps, imported.Gaps))
	return t
}

func (j *importJob) mergeRows(ctx context.Context, i int, stored topicRows) (topicRows, bool, error) {
	topic := &j.next.entries[i].topic
	bt := j.batch.index[topic.Name]
	set := newRowSet(stored.rows, topic.Resolution)
	if err := j.batch.addTo(ctx, set, bt); err != nil {
		return topicRows{}, false, err
	}
	added, filled := len(set.rows)-len(stored.rows), set.filled()

	j.mu.Lock()
	j.result.Added += added
	j.result.Duplicates += bt.topic.Retweets - added
	j.result.Filled += filled
	j.result.Conflicts += set.conflicts
	j.result.Lookalikes += set.lookalikes
	j.mu.Unlock()

	fills := slices.Concat(stored.fills, fillsOf(set.gained, j.next.commit))
	return topicRows{rows: set.rows, fills: fills}, added > 0 || filled > 0, nil
}
