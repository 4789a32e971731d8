package data

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go"
)

// retweetRow is the schema of retweets/*.parquet.
type retweetRow struct {
	Topic        string `parquet:"topic,dict"`
	RetweetID    string `parquet:"retweet_id,optional,delta,uncompressed"`
	OriginalID   string `parquet:"original_id,optional,dict"`
	RetweetTime  int64  `parquet:"retweet_time,timestamp(millisecond),delta,uncompressed"`
	OriginalTime int64  `parquet:"original_time,timestamp(millisecond)"`
	OriginalNo   int32  `parquet:"original_no,delta,uncompressed"`
	Synthetic    bool   `parquet:"synthetic"`
}

// topicKey is the metadata that ties a file to its topic.
const topicKey = "tapdip.topic"

// rowsPerCall is how many rows go to or come from the Parquet library at once.
const rowsPerCall = 1024

var retweetWriters = sync.Pool{New: func() any {
	return parquet.NewGenericWriter[retweetRow](io.Discard,
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<20))
}}

func encodeRetweets(topic Topic, rows []Retweet) ([]byte, error) {
	var file bytes.Buffer
	w, _ := retweetWriters.Get().(*parquet.GenericWriter[retweetRow])
	w.Reset(&file)
	w.SetKeyValueMetadata(topicKey, fmt.Sprintf("%x", topic.Name))
	w.SetKeyValueMetadata(sealKey, blankSeal)
	numbers := numberOriginals(rows)
	buf := make([]retweetRow, 0, min(len(rows), rowsPerCall))
	for i, r := range rows {
		buf = append(buf, retweetRow{
			Topic: topic.Name, RetweetID: r.ID, OriginalID: r.OriginalID,
			RetweetTime: r.Time, OriginalTime: r.OriginalTime, OriginalNo: numbers[i], Synthetic: topic.Synthetic,
		})
		if len(buf) == cap(buf) || i == len(rows)-1 {
			if _, err := w.Write(buf); err != nil {
				return nil, err
			}
			buf = buf[:0]
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	retweetWriters.Put(w)
	seal(file.Bytes())
	return file.Bytes(), nil
}

// checkRetweetFile checks that f holds at least n rows of the named topic.
func checkRetweetFile(f *parquet.File, name string, n int) error {
	if got, _ := f.Lookup(topicKey); got != fmt.Sprintf("%x", name) {
		return fmt.Errorf("it does not hold the topic %q", name)
	}
	if f.NumRows() < int64(n) {
		return fmt.Errorf("it holds %d retweets, not %d", f.NumRows(), n)
	}
	return nil
}

// decodeSeries reads the times and original numbers of the first n rows.
func decodeSeries(f *parquet.File, n int, s *Series) error {
	err := errors.Join(
		readColumn(f, "retweet_time", n, &s.Time, int64s),
		readColumn(f, "original_time", n, &s.OriginalTime, int64s),
		readColumn(f, "original_no", n, &s.Original, int32s))
	if err == nil && slices.ContainsFunc(s.Original, func(o int32) bool { return o < 0 || int(o) >= n }) {
		return errors.New("an original_no is out of range")
	}
	return err
}

// decodeRetweets reads the first n rows.
func decodeRetweets(f *parquet.File, n int) ([]Retweet, error) {
	var s Series
	var ids, originals []string
	if err := errors.Join(decodeSeries(f, n, &s),
		readColumn(f, "retweet_id", n, &ids, texts),
		readColumn(f, "original_id", n, &originals, texts)); err != nil {
		return nil, err
	}
	rows := make([]Retweet, n)
	for i := range rows {
		rows[i] = Retweet{ids[i], originals[i], s.Time[i], s.OriginalTime[i]}
	}
	return rows, nil
}

// readColumn sets *dst to the first n values of a column.
func readColumn[T any](f *parquet.File, name string, n int, dst *[]T, values func(parquet.Page) ([]T, error)) error {
	column := f.Root().Column(name)
	if column == nil {
		return fmt.Errorf("it has no column %s", name)
	}
	pages := column.Pages()
	defer func() { _ = pages.Close() }()
	out := make([]T, 0, min(n, 1<<20)) // n is only a claim until the pages bear it out
	for len(out) < n {
		page, err := pages.ReadPage()
		if err != nil {
			return fmt.Errorf("column %s: %w", name, err)
		}
		got, err := values(page)
		out = append(out, got...)
		parquet.Release(page)
		if err != nil {
			return fmt.Errorf("column %s: %w", name, err)
		}
	}
	*dst = out[:n]
	return nil
}

func int64s(page parquet.Page) ([]int64, error) {
	values := page.Data()
	return values.Int64(), nil
}

func int32s(page parquet.Page) ([]int32, error) {
	values := page.Data()
	return values.Int32(), nil
}

func texts(page parquet.Page) ([]string, error) {
	var out []string
	reader, buf := page.Values(), make([]parquet.Value, rowsPerCall)
	for {
		n, err := reader.ReadValues(buf)
		for _, v := range buf[:n] {
			out = append(out, string(v.ByteArray()))
		}
		if errors.Is(err, io.EOF) {
			return out, nil
		} else if err != nil {
			return nil, err
		}
	}
}
