package data

import (
	"context"
	"fmt"
	"slices"
)

// An ImportResult says what [Writer.Import] changed.
type ImportResult struct {
	NewTopics  int // topics that the dataset did not have
	Added      int // retweets stored
	Duplicates int // retweets left out, as the batch or the dataset had them
	// Retimed names the topics whose stored trend time the batch replaced.
	Retimed []string
}

// Import adds a batch to the dataset, whole or not at all. Importing the same
// batch again changes no file.
//
// A topic that is already there takes the batch's trend time, and the coarser
// of the two resolutions. It is an error if the two differ in source, as the
// watched intervals would no longer describe the rows, or if only one is
// synthetic.
func (w *Writer) Import(ctx context.Context, b *Batch) (ImportResult, error) {
	if err := w.Compact(ctx); err != nil {
		return ImportResult{}, err
	}
	var result ImportResult
	next := w.d.successor()
	next.commit++
	changed := make([]int, len(b.topics))
	for j, bt := range b.topics {
		topic := bt.topic
		if old, ok := w.d.Topic(topic.Name); !ok {
			result.NewTopics++
		} else if old.Source != topic.Source || old.Synthetic != topic.Synthetic {
			return ImportResult{}, fmt.Errorf("%s already has a topic %q, from %s, and this one is from %s; "+
				"import into another folder, or rename the topic",
				w.d.dir, topic.Name, old.origin(), topic.origin())
		} else {
			if !old.TrendTime.Equal(topic.TrendTime) {
				result.Retimed = append(result.Retimed, topic.Name)
			}
			topic.Resolution = max(topic.Resolution, old.Resolution)
			topic.Watched = Union(slices.Concat(topic.Watched, old.Watched))
		}
		next.put(topic)
		changed[j] = next.index[topic.Name]
		result.Duplicates += bt.topic.Retweets
	}
	before := w.d.retweets()
	err := w.rewrite(ctx, next, changed, func(ctx context.Context, i int) ([]Retweet, error) {
		name := next.entries[i].topic.Name
		stored, err := w.stored(ctx, name)
		if err != nil {
			return nil, err
		}
		all, err := b.merge(ctx, b.index[name], stored)
		if len(all) == len(stored) {
			return nil, err
		}
		return all, err
	})
	if err != nil {
		return ImportResult{}, err
	}
	w.seen = nil
	result.Added = w.d.retweets() - before
	result.Duplicates -= result.Added
	return result, nil
}

func (d *Dataset) retweets() int {
	n := 0
	for _, e := range d.entries {
		n += e.topic.Retweets
	}
	return n
}

func (t Topic) origin() string {
	if t.Synthetic {
		return t.Source + " (synthetic)"
	}
	return t.Source
}
