package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// The journal is a write-ahead log. Each line is a checksum, a space, and a
// [record] or a [syncMark] as JSON.

// A record is one commit. Its rows and its checkpoints share a line, so that
// neither can outlive the other.
type record struct {
	Commit      int64                      `json:"commit"`
	Topic       *Topic                     `json:"topic,omitempty"`
	Retweets    []Retweet                  `json:"retweets,omitempty"`
	Checkpoints map[string]json.RawMessage `json:"checkpoints,omitempty"`
}

// A syncMark is written after a sync. It proves that the commits up to Synced
// were on the disk, where a power cut could not harm them. Read as a record it
// is commit 0, which replay skips.
type syncMark struct {
	Synced int64 `json:"synced"`
}

// linePrefixSize is the length of a line's checksum and the space after it.
const linePrefixSize = checksumDigits + 1

func linePrefix(body []byte) []byte {
	return fmt.Appendf(nil, "%08x ", crc32.Checksum(body, castagnoli))
}

func encodeLine[T record | syncMark](content T) ([]byte, error) {
	body, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	return slices.Concat(linePrefix(body), body, []byte("\n")), nil
}

// lineBody returns the JSON of a line, and whether the line is intact: it has
// its end, and its checksum matches.
func lineBody(line []byte) (body []byte, intact bool) {
	if len(line) < linePrefixSize {
		return nil, false
	}
	body, ended := bytes.CutSuffix(line[linePrefixSize:], []byte("\n"))
	return body, ended && bytes.HasPrefix(line, linePrefix(body))
}

// replay applies the commits of a journal that d lacks. It stops at the first
// line that is not intact, since later commits build on that one, and sets
// d.journalSize to where it stopped.
func (d *Dataset) replay(journal []byte) error {
	number := 0
	for line := range bytes.Lines(journal) {
		number++
		body, intact := lineBody(line)
		if !intact {
			return d.dropTail(journal[d.journalSize:], number)
		}
		if err := d.replayLine(body); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		d.journalSize += int64(len(line))
	}
	return nil
}

func (d *Dataset) replayLine(body []byte) error {
	var r record
	if err := json.Unmarshal(body, &r); err != nil {
		return err
	}
	if r.Commit <= d.compacted {
		return nil
	}
	if r.Commit != d.commit+1 {
		return fmt.Errorf("commit %d follows commit %d", r.Commit, d.commit)
	}
	if err := r.normalize(); err != nil {
		return err
	}
	d.apply(r)
	return nil
}

// normalize checks a record, and replaces its topic by a normal copy.
func (r *record) normalize() error {
	if r.Topic == nil {
		if len(r.Retweets) > 0 {
			return errors.New("retweets have no topic")
		}
		return nil
	}
	topic, err := r.Topic.normal()
	if err != nil {
		return err
	}
	r.Topic = &topic
	for _, row := range r.Retweets {
		if err := row.check(); err != nil {
			return err
		}
	}
	return nil
}

// apply makes a commit part of d. It keeps none of the record's slices or maps,
// which may belong to the caller of [Writer.Commit].
func (d *Dataset) apply(r record) {
	d.commit = r.Commit
	for key, value := range r.Checkpoints {
		if value == nil || string(bytes.TrimSpace(value)) == "null" {
			delete(d.checkpoints, key)
		} else {
			d.checkpoints[key] = slices.Clone(value)
		}
	}
	if r.Topic != nil {
		e := d.put(*r.Topic)
		e.pending = append(e.pending, r.Retweets...)
		for i := range r.Retweets {
			e.topic.count(&r.Retweets[i])
		}
	}
}
