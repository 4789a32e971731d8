// Package archive reads retweets that other tools collected: plain tables, and
// what twarc, twarc-csv, academictwitteR, rtweet, Zeeschuimer and X's API write,
// as JSON, delimited text or Parquet, compressed or not.
//
// [Read] tells each file's format by its content and streams it into a
// [data.Batch], which can be imported into a dataset or analysed as it is.
// A malformed record is an error that names its line. A sound record that
// cannot be used is counted in the [Report], with the reason.
package archive

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
	"github.com/tapdip/tapdip/internal/input/table"
)

// ErrNoRetweets means that the files were read, but no retweet could be kept.
var ErrNoRetweets = errors.New("no retweet was kept")

// Options names the topics, and settles what the files leave open.
type Options struct {
	// Trends is the path of a table with the columns topic and trend_time.
	// Files without a topic column are matched against it by the hashtags and
	// text of each original post.
	Trends string

	// Topic and TrendTime, in place of Trends, name one topic. It gets every
	// retweet of a file without a topic column.
	Topic     string
	TrendTime time.Time

	Encoding  string // of text that is not UTF-8, such as "windows-1251"
	Timezone  string // of times without a zone, such as "Europe/Paris"; UTC if empty
	DateOrder string // "dmy", "mdy" or "ymd", for dates such as 03/04/2024

	// Progress, if set, is told now and then how many bytes of a file have
	// been read. The total is 0 for a pipe.
	Progress func(path string, done, total int64)
}

func (o Options) table() table.Options {
	return table.Options{Encoding: o.Encoding, Timezone: o.Timezone, DateOrder: o.DateOrder}
}

// Read adds the topics and the retweets of the files at paths to batch. A
// folder stands for the archives in it, and "-" for standard input. After an
// error the batch is incomplete, and should only be closed.
func Read(ctx context.Context, batch *data.Batch, paths []string, opts Options) (Report, error) {
	if err := opts.table().Check(); err != nil {
		return Report{}, err
	}
	report := Report{Files: []File{}, Dropped: []Drop{}, Warnings: []string{}}
	topics, err := readTopics(opts, &report)
	if err != nil {
		return Report{}, err
	}
	files, err := listFiles(paths, opts.Trends)
	if err != nil {
		return Report{}, err
	}
	if err := topics.describe(batch); err != nil {
		return Report{}, err
	}
	for _, path := range files {
		batch.NextInput()
		s := &sink{topics: topics, opts: opts}
		if err := s.readFile(ctx, path, batch); err != nil {
			return Report{}, err
		}
		s.addTo(&report)
	}
	if report.Kept == 0 {
		return report, report.nothingKept()
	}
	topics.warnOfEmpty(&report)
	return report, topics.describe(batch)
}

// Topics returns the names and trend times that opts gives, with any warnings
// about the trends table.
func Topics(opts Options) (topics []data.Topic, warnings []string, err error) {
	var report Report
	set, err := readTopics(opts, &report)
	if err != nil {
		return nil, nil, err
	}
	for _, t := range set.list {
		topics = append(topics, t.Topic)
	}
	return topics, report.Warnings, nil
}

// readFile adds the retweets of one file to the batch.
func (s *sink) readFile(ctx context.Context, path string, batch *data.Batch) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.file, err = openInput(path, s.opts); err != nil {
		return err
	}
	defer s.file.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s.ctx, s.storer = ctx, startStorer(batch, s.file.Path, stop)
	err = s.readRecords()
	return cmp.Or(s.storer.finish(), err)
}

// readRecords hands the file to the reader for its format.
func (s *sink) readRecords() (err error) {
	var text *bufio.Reader // of anything but Parquet
	var head []byte
	if s.file.Magic == "" {
		ahead := s.file.ReadAhead(s.ctx)
		defer ahead.Close()
		text = bufio.NewReader(ahead)
		if head, err = text.Peek(text.Size()); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	if looksLikeJSON(head) {
		err = readJSON(s, text)
	} else {
		err = readTable(s, text)
	}
	if errors.Is(err, table.ErrNoHeader) {
		return fmt.Errorf("%w; %s", err, columnsAdvice)
	}
	if err != nil {
		return err
	}
	return s.flush()
}

func openInput(path string, opts Options) (*input.File, error) {
	return input.Open(path, input.Options{Encoding: opts.Encoding, Magic: []string{parquettable.Magic}})
}

// looksLikeJSON tells an object, or an array of them, from a title in brackets.
func looksLikeJSON(head []byte) bool {
	head = bytes.TrimSpace(head)
	inner := bytes.TrimLeft(head, "[ \t\r\n")
	return len(head) > 0 && (len(inner) == 0 || inner[0] == '{' || inner[0] == ']')
}
