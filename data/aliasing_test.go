package data

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"
)

func watchedTopic() Topic {
	return Topic{
		Name: "a", TrendTime: noon, Synthetic: true,
		Watched: []Interval{{Start: noon, End: noon.Add(time.Hour)}},
		Gaps:    []Interval{{Start: noon.Add(-time.Hour), End: noon}},
	}
}

// readAndScribble describes a source's first topic, and then overwrites all
// that the source handed out.
func readAndScribble(t *testing.T, source RowSource) string {
	topics := source.Topics()
	series, err := source.Series(t.Context(), 0)
	ok(t, err)
	rows, err := source.Retweets(t.Context(), 0)
	ok(t, err)
	description := fmt.Sprint(topics, series, rows)
	clear(rows)
	clear(topics[0].Watched)
	clear(topics[0].Gaps)
	clear(series.Topic.Watched)
	clear(series.Topic.Gaps)
	clear(series.Time)
	clear(series.OriginalTime)
	clear(series.Original)
	return description
}

func TestCommitKeepsNoMemoryOfTheCallers(t *testing.T) {
	dir, topic := t.TempDir(), watchedTopic()
	w, err := OpenWriter(dir)
	ok(t, err)
	rows, checkpoint := syntheticRows(0, 30), []byte(`"page 1"`)
	ok(t, w.Commit(t.Context(), Change{
		Topic: &topic, Retweets: rows, Checkpoints: map[string]json.RawMessage{"k": checkpoint},
	}))
	want := readAndScribble(t, w.Dataset())
	copy(checkpoint, `"page 2"`)
	clear(rows)
	clear(topic.Watched)
	clear(topic.Gaps)
	clear(w.Dataset().Checkpoint("k"))
	ok(t, w.Close())
	d, err := Open(dir)
	ok(t, err)
	if got := readAndScribble(t, d); got != want || string(d.Checkpoint("k")) != `"page 1"` {
		t.Errorf("got %s with %s, want %s with page 1", got, d.Checkpoint("k"), want)
	}
}

func TestABatchSharesNoMemoryWithTheCaller(t *testing.T) {
	var b Batch
	topic := watchedTopic()
	ok(t, b.SetTopic(topic))
	ok(t, b.Add("a", syntheticRows(0, 1)[0]))
	want := readAndScribble(t, &b)
	clear(topic.Watched)
	clear(topic.Gaps)
	if got := readAndScribble(t, &b); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
