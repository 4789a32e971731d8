package data

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// A Dataset is a snapshot of a dataset's folder. It holds no files open, and is
// safe for concurrent use.
type Dataset struct {
	dir         string
	version     int // of the format on the disk
	entries     []*entry
	index       map[string]int // of entries, by topic name
	checkpoints map[string]json.RawMessage
	commit      int64  // the last commit
	compacted   int64  // the last commit that is in the Parquet files
	journalSize int64  // of the journal's intact lines
	tail        []byte // the rest of the journal, if commits may be lost in it
	warnings    []string
	cache       fileCache
}

// An entry is a topic, with those of its rows that are only in the journal.
type entry struct {
	topic   Topic
	file    placement
	pending []Retweet
}

// filed is the number of rows that are in the topic's file.
func (e *entry) filed() int { return e.topic.Retweets - len(e.pending) }

// Open takes a snapshot of the dataset in dir. It needs no lock and changes
// nothing, so it may be called while a crawl runs. After a power cut it opens
// all that was synced; see [Dataset.Warnings].
func Open(dir string) (*Dataset, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s: %w: it is a file, and a dataset is a folder", dir, ErrNotDataset)
	}
	// The journal is read first. If a compaction falls between the two reads,
	// the topics file then holds all that the journal did.
	journalPath, topicsPath := filepath.Join(dir, journalName), filepath.Join(dir, topicsName)
	journal, err := os.ReadFile(journalPath)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	topics, err := os.ReadFile(topicsPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w: it has no %s; make one with data.OpenWriter", dir, ErrNotDataset, topicsName)
	} else if err != nil {
		return nil, err
	}
	d := newDataset(dir)
	switch err := parseSealed(topics, func(f *parquet.File) error { return decodeTopics(f, d) }); {
	case errors.Is(err, ErrNewer):
		return nil, fmt.Errorf("%s: %w", dir, err)
	case errors.Is(err, errNoSeal) && !exists(filepath.Join(dir, retweetsName)):
		return nil, fmt.Errorf("%s: %w: its %s is not one that data.Writer wrote", dir, ErrNotDataset, topicsName)
	case err != nil:
		return nil, damaged(topicsPath, err)
	}
	if err := d.replay(journal); err != nil {
		return nil, damaged(journalPath, err)
	}
	return d, nil
}

func newDataset(dir string) *Dataset {
	return &Dataset{
		dir:         dir,
		version:     formatVersion,
		index:       map[string]int{},
		checkpoints: map[string]json.RawMessage{},
	}
}

// put adds a topic or replaces its description, and keeps its rows.
func (d *Dataset) put(t Topic) *entry {
	i, ok := d.index[t.Name]
	if !ok {
		i = len(d.entries)
		d.index[t.Name] = i
		d.entries = append(d.entries, &entry{})
	}
	e := d.entries[i]
	t.copyCounts(&e.topic)
	e.topic = t
	return e
}

// Topics lists the topics in the order in which they were added.
func (d *Dataset) Topics() []Topic {
	topics := make([]Topic, len(d.entries))
	for i := range topics {
		topics[i] = d.topic(i)
	}
	return topics
}

// Topic returns the topic of that name, if there is one.
func (d *Dataset) Topic(name string) (Topic, bool) {
	i, ok := d.index[name]
	if !ok {
		return Topic{}, false
	}
	return d.topic(i), true
}

func (d *Dataset) topic(i int) Topic { return d.entries[i].topic.clone() }

// Warnings says what was dropped to open the dataset: the commits that a power
// cut kept from reaching the disk. A writer's dataset also says if the format was
// upgraded. A program should show them to its user.
func (d *Dataset) Warnings() []string { return slices.Clone(d.warnings) }

// Checkpoint returns what was last committed under key, or nil.
func (d *Dataset) Checkpoint(key string) json.RawMessage { return slices.Clone(d.checkpoints[key]) }
