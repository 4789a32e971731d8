package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
)

// A record is one line of the journal: a checksum, a space, and this as JSON.
type record struct {
	Commit      int64                      `json:"commit"`
	Topic       *Topic                     `json:"topic,omitempty"`
	Retweets    []Retweet                  `json:"retweets,omitempty"`
	Checkpoints map[string]json.RawMessage `json:"checkpoints,omitempty"`
}

func recordPrefix(body []byte) []byte {
	return fmt.Appendf(nil, "%08x ", crc32.Checksum(body, castagnoli))
}

func (r record) encode() ([]byte, error) {
	body, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	return append(append(recordPrefix(body), body...), '\n'), nil
}

// replay applies the commits of a journal that d lacks, and returns the length
// of the journal's sound part. A bad last line is a write that was cut off, and
// so was never committed. A bad line anywhere else is damage.
func (d *Dataset) replay(journal []byte) (sound int, err error) {
	const prefix = sealDigits + 1
	number := 0
	for line := range bytes.Lines(journal) {
		number++
		body, whole := bytes.CutSuffix(line[min(prefix, len(line)):], []byte("\n"))
		if !whole || !bytes.HasPrefix(line, recordPrefix(body)) {
			if sound+len(line) == len(journal) {
				break
			}
			return 0, fmt.Errorf("line %d: its checksum does not match", number)
		}
		if err := d.replayLine(body); err != nil {
			return 0, fmt.Errorf("line %d: %w", number, err)
		}
		sound += len(line)
	}
	return sound, nil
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

func (d *Dataset) apply(r record) {
	d.commit = r.Commit
	for key, value := range r.Checkpoints {
		if value == nil || string(value) == "null" {
			delete(d.checkpoints, key)
		} else {
			d.checkpoints[key] = value
		}
	}
	if r.Topic != nil {
		e := d.put(*r.Topic)
		e.pending = append(e.pending, r.Retweets...)
		e.topic.Retweets += len(r.Retweets)
	}
}
