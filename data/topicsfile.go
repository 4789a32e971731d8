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

// topicRow is the schema of topics.parquet. Version 1 ends at watched, and
// always has a trend time.
type topicRow struct {
	Topic            string        `parquet:"topic"`
	TrendTime        *int64        `parquet:"trend_time,optional,timestamp(millisecond)"`
	TrendTimeUnknown bool          `parquet:"trend_time_unknown"`
	Source           string        `parquet:"source"`
	Query            string        `parquet:"query"`
	Synthetic        bool          `parquet:"synthetic"`
	ResolutionMS     int64         `parquet:"resolution_ms"`
	Retweets         int64         `parquet:"retweets"`
	Watched          []intervalRow `parquet:"watched,list"`
	Gaps             []intervalRow `parquet:"gaps,list"`
	WithUser         int64         `parquet:"with_user"`
	WithAuthor       int64         `parquet:"with_author"`
	WithParent       int64         `parquet:"with_parent"`
	File             string        `parquet:"file,optional"`
	Statuses         []statusRow   `parquet:"statuses,list"`
}

type statusRow struct {
	Since  int64  `parquet:"since,timestamp(millisecond)"`
	Status string `parquet:"status"`
}

type intervalRow struct {
	Start int64 `parquet:"start_time,timestamp(millisecond)"`
	End   int64 `parquet:"end_time,timestamp(millisecond)"`
}

// formatVersion is the newest dataset format that this package reads, and the
// one that it writes.
const formatVersion = 2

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
		rows[i] = newTopicRow(&e.topic, e.file.fileName(i))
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
	version, err := strconv.Atoi(text)
	switch {
	case err != nil || version < 1:
		return errors.New("it has no format version")
	case version > formatVersion:
		return fmt.Errorf("%w: its format is version %d and this program reads up to %d; upgrade tapdip",
			ErrNewer, version, formatVersion)
	}
	d.version = version
	text, _ = f.Lookup(commitKey)
	d.commit, err = strconv.ParseInt(text, 10, 64)
	if err != nil {
		return err
	}
	d.compacted = d.commit
	text, _ = f.Lookup(checkpointsKey)
	if err := unpackCheckpoints(text, d.checkpoints); err != nil {
		return fmt.Errorf("checkpoints: %w", err)
	}
	return decodeTopicRows(f, d)
}

func decodeTopicRows(f *parquet.File, d *Dataset) error {
	reader := parquet.NewGenericReader[topicRow](f)
	defer func() { _ = reader.Close() }()
	rows := make([]topicRow, min(f.NumRows()+1, rowsPerCall))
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

func newTopicRow(t *Topic, file string) topicRow {
	row := topicRow{
		Topic: t.Name, TrendTimeUnknown: t.TrendTimeUnknown,
		Source: t.Source, Query: t.Query, Synthetic: t.Synthetic,
		ResolutionMS: t.Resolution.Milliseconds(),
		Watched:      intervalRows(t.Watched), Gaps: intervalRows(t.Gaps),
		Retweets: int64(t.Retweets), File: file, Statuses: statusRows(t.Statuses),
		WithUser: int64(t.WithUser), WithAuthor: int64(t.WithAuthor), WithParent: int64(t.WithParent),
	}
	if t.HasTrendTime() {
		row.TrendTime = new(t.TrendTime.UnixMilli())
	}
	return row
}

func (r *topicRow) topic() (Topic, error) {
	t := Topic{
		Name: r.Topic, TrendTimeUnknown: r.TrendTimeUnknown,
		Source: r.Source, Query: r.Query, Synthetic: r.Synthetic,
		Resolution: time.Duration(r.ResolutionMS) * time.Millisecond,
		Watched:    intervals(r.Watched), Gaps: intervals(r.Gaps),
		Retweets: int(r.Retweets), Statuses: statuses(r.Statuses),
		WithUser: int(r.WithUser), WithAuthor: int(r.WithAuthor), WithParent: int(r.WithParent),
	}
	if r.TrendTime != nil {
		t.TrendTime = fromMillis(*r.TrendTime)
	}
	return t.normal()
}

// addTo appends the row's topic to d.
func (r *topicRow) addTo(d *Dataset) error {
	t, err := r.topic()
	if err != nil {
		return err
	}
	if _, twice := d.index[t.Name]; twice || t.Retweets < 0 {
		return fmt.Errorf("topic %q is listed twice or has a negative count", t.Name)
	}
	i := len(d.entries)
	e := d.put(t)
	e.topic.copyCounts(&t)
	switch {
	case t.Retweets == 0:
		e.file = noFile
	case r.File == sharedFile.fileName(i):
		e.file = sharedFile
	case r.File == ownFile.fileName(i) || d.version == 1:
		e.file = ownFile
	default:
		return fmt.Errorf("topic %q cannot be in the file %q", t.Name, r.File)
	}
	return nil
}

func intervalRows(intervals []Interval) (rows []intervalRow) {
	for _, v := range intervals {
		rows = append(rows, intervalRow{Start: v.Start.UnixMilli(), End: v.End.UnixMilli()})
	}
	return rows
}

func intervals(rows []intervalRow) (intervals []Interval) {
	for _, v := range rows {
		intervals = append(intervals, intervalOf(v.Start, v.End))
	}
	return intervals
}

func statusRows(statuses []TrendStatus) (rows []statusRow) {
	for _, s := range statuses {
		rows = append(rows, statusRow{Since: s.Since.UnixMilli(), Status: s.Status})
	}
	return rows
}

func statuses(rows []statusRow) (statuses []TrendStatus) {
	for _, s := range rows {
		if s.Status != "" { // a file without the column reads as one empty status
			statuses = append(statuses, TrendStatus{Since: fromMillis(s.Since), Status: s.Status})
		}
	}
	return statuses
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
