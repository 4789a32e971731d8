package data

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
)

// topicRow is the schema of topics.parquet.
type topicRow struct {
	Topic            string        `parquet:"topic"`
	TrendTime        int64         `parquet:"trend_time,timestamp(millisecond)"`
	TrendTimeUnknown bool          `parquet:"trend_time_unknown"`
	Source           string        `parquet:"source"`
	Query            string        `parquet:"query"`
	Synthetic        bool          `parquet:"synthetic"`
	ResolutionMS     int64         `parquet:"resolution_ms"`
	Retweets         int64         `parquet:"retweets"`
	Watched          []intervalRow `parquet:"watched,list"`
}

type intervalRow struct {
	Start int64 `parquet:"start_time,timestamp(millisecond)"`
	End   int64 `parquet:"end_time,timestamp(millisecond)"`
}

// formatVersion is the newest dataset format that this package reads, and the
// one that it writes.
const formatVersion = 1

// The metadata of topics.parquet.
const (
	versionKey     = "tapdip.version"
	commitKey      = "tapdip.commit"
	checkpointsKey = "tapdip.checkpoints"
)

func encodeTopics(d *Dataset) ([]byte, error) {
	checkpoints, err := packCheckpoints(d.checkpoints)
	if err != nil {
		return nil, err
	}
	rows := make([]topicRow, len(d.entries))
	for i, e := range d.entries {
		t := e.topic
		rows[i] = topicRow{
			t.Name, t.TrendTime.UnixMilli(), t.TrendTimeUnknown, t.Source, t.Query,
			t.Synthetic, t.Resolution.Milliseconds(), int64(t.Retweets), nil,
		}
		for _, v := range t.Watched {
			rows[i].Watched = append(rows[i].Watched, intervalRow{v.Start.UnixMilli(), v.End.UnixMilli()})
		}
	}
	var file bytes.Buffer
	err = parquet.Write(&file, rows, parquet.Compression(&parquet.Snappy),
		parquet.KeyValueMetadata(versionKey, strconv.Itoa(formatVersion)),
		parquet.KeyValueMetadata(commitKey, strconv.FormatInt(d.commit, 10)),
		parquet.KeyValueMetadata(checkpointsKey, checkpoints),
		parquet.KeyValueMetadata(sealKey, blankSeal))
	seal(file.Bytes())
	return file.Bytes(), err
}

// decodeTopics fills an empty dataset from its topics file.
func decodeTopics(f *parquet.File, d *Dataset) error {
	text, _ := f.Lookup(versionKey)
	switch version, err := strconv.Atoi(text); {
	case err != nil || version < 1:
		return errors.New("it has no format version")
	case version > formatVersion:
		return fmt.Errorf("%w: its format is version %d and this program reads up to %d; upgrade tapdip",
			ErrNewer, version, formatVersion)
	}
	var err error
	text, _ = f.Lookup(commitKey)
	if d.commit, err = strconv.ParseInt(text, 10, 64); err != nil {
		return err
	}
	d.compacted = d.commit
	text, _ = f.Lookup(checkpointsKey)
	if err := unpackCheckpoints(text, d.checkpoints); err != nil {
		return fmt.Errorf("checkpoints: %w", err)
	}
	reader := parquet.NewGenericReader[topicRow](f)
	defer func() { _ = reader.Close() }()
	rows := make([]topicRow, 64)
	for {
		n, err := reader.Read(rows)
		for _, row := range rows[:n] {
			if err := row.addTo(d); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (r topicRow) addTo(d *Dataset) error {
	t := Topic{
		Name: r.Topic, TrendTime: fromMillis(r.TrendTime), TrendTimeUnknown: r.TrendTimeUnknown,
		Source: r.Source, Query: r.Query, Synthetic: r.Synthetic,
		Resolution: time.Duration(r.ResolutionMS) * time.Millisecond,
	}
	for _, v := range r.Watched {
		t.Watched = append(t.Watched, intervalOf(v.Start, v.End))
	}
	t, err := t.normal()
	if err != nil {
		return err
	}
	if _, twice := d.index[t.Name]; twice || r.Retweets < 0 {
		return fmt.Errorf("topic %q is listed twice or has a negative count", t.Name)
	}
	d.put(t).topic.Retweets = int(r.Retweets)
	return nil
}

// packCheckpoints spells the checkpoints as JSON, compressed, in base 64.
func packCheckpoints(checkpoints map[string]json.RawMessage) (string, error) {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // the level is valid
	err := errors.Join(json.NewEncoder(zip).Encode(checkpoints), zip.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}

func unpackCheckpoints(text string, into map[string]json.RawMessage) error {
	const limit = 1 << 30
	zip, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(text)))
	if err != nil {
		return err
	}
	var checkpoints map[string]json.RawMessage
	err = json.NewDecoder(io.LimitReader(zip, limit)).Decode(&checkpoints)
	maps.Copy(into, checkpoints)
	return err
}
