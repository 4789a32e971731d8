// Package archive reads retweets that other tools collected: plain tables, and
// what X's API, Bluesky's Jetstream and the usual research tools write, as JSON,
// delimited text, Parquet or Excel workbooks, compressed or not.
//
// [Read] tells each file's format by its content and streams it into a
// [data.Batch], which can be imported into a dataset or analysed as it is.
// A broken record is an error that names its line. A sound record that
// cannot be used is counted in the [Report], with the reason.
package archive

import (
	"context"
	"errors"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
	"github.com/tapdip/tapdip/internal/input/table"
)

// ErrNoRetweets means that the files were read, but no retweet could be kept.
var ErrNoRetweets = errors.New("no retweet was kept")

// Options names the topics, and settles what the files leave open.
//
// With neither Trends nor Topic, topics have no trend time. They are then those of
// a file's topic column. The retweets of files without one make one more, which is
// named after the hashtag that most of them carry, or else after the first path.
type Options struct {
	// Trends is the path of a table with the columns topic and trend_time.
	// Files without a topic column are matched against it by the hashtags and
	// text of each original post.
	Trends string

	// Topic, in place of Trends, names one topic. It gets every retweet of a
	// file without a topic column. TrendTime is zero if it has no trend time.
	Topic     string
	TrendTime time.Time

	// Gaps lists the intervals that the archive is known to be missing. They
	// become the Gaps of every topic.
	Gaps []data.Interval

	// Columns maps the name of a column to its header in the files, or to "" if
	// it is to be ignored. In JSON and Parquet a header may be a path, such as
	// "user.screen_name". The names are retweet_id, original_id, retweet_time,
	// original_time, user_id, author_id, parent_id, topic, type, is_retweet, text,
	// hashtags and synthetic.
	Columns map[string]string

	Encoding  string // of text that is not UTF-8, such as "windows-1251"
	Timezone  string // of times without a zone, such as "Europe/Paris"; UTC if empty
	DateOrder string // "dmy", "mdy" or "ymd", for dates such as 03/04/2024

	// SkipBad counts a broken record as dropped, where it would be an error.
	SkipBad bool
	// NoUsers leaves out who retweeted, who posted and through whom a post was
	// seen. Bluesky's post IDs name the account, so they are replaced by digests.
	NoUsers bool
	// CountHashtags fills in [Report.Hashtags].
	CountHashtags bool

	// Progress, if set, is told now and then how many bytes of a file have
	// been read. The total is 0 for a pipe.
	Progress func(path string, done, total int64)
}

// Check reports the first option that is not valid. It opens no file.
func (o Options) Check() error {
	if _, err := parseStated(o.Columns); err != nil {
		return err
	}
	for _, gap := range o.Gaps {
		if !gap.End.After(gap.Start) {
			return errors.New("Options.Gaps: a gap must end after it starts")
		}
	}
	return o.table().Check()
}

func (o Options) table() table.Options {
	return table.Options{Encoding: o.Encoding, Timezone: o.Timezone, DateOrder: o.DateOrder}
}

func (o Options) input() input.Options {
	return input.Options{
		Encoding:   o.Encoding,
		Magic:      []string{parquettable.Magic, input.WorkbookMagic},
		AllowZeros: o.SkipBad, // a record that they spoil is skipped
	}
}

// Read adds the topics and the retweets of the files at paths to batch. A folder
// or a zip archive stands for the archives in it, and "-" for standard input.
// After an error the batch is incomplete, and should only be closed.
func Read(ctx context.Context, batch *data.Batch, paths []string, opts Options) (Report, error) {
	j, err := newJob(batch, opts)
	if err != nil {
		return Report{}, err
	}
	sources, err := j.listSources(paths)
	if err != nil {
		return Report{}, err
	}
	j.topics.fallbackName = nameOfPath(paths[0])
	if err := j.topics.describe(batch); err != nil {
		return Report{}, err
	}
	if err := j.readAll(ctx, sources); err != nil {
		return Report{}, err
	}
	j.warnOfPassedOver()
	if j.report.Kept == 0 {
		return j.report, j.report.nothingKept(j.unusedKeys)
	}
	if opts.CountHashtags {
		j.report.Hashtags = j.hashtags.top(reportedHashtags)
	}
	j.topics.warnOfEmpty(&j.report)
	return j.report, j.topics.describe(batch)
}

// A job is one call of [Read].
type job struct {
	opts   Options
	stated statedColumns
	batch  *data.Batch
	topics *topicSet

	report     Report
	passedOver []string
	unusedKeys []string // of the first JSON file in which no post named an original
	hashtags   hashtagCounts
	firstUses  firstUses
	eventPosts map[string]content // by URI: see [jsonReader.rememberPost]
}

func newJob(batch *data.Batch, opts Options) (*job, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	j := &job{
		opts:      opts,
		batch:     batch,
		report:    Report{Files: []File{}, Dropped: []Drop{}, Warnings: []string{}},
		firstUses: firstUses{},
	}
	j.stated, _ = parseStated(opts.Columns) // Check has passed them
	var err error
	j.topics, err = readTopics(opts, &j.report)
	return j, err
}

// Topics returns the names and trend times that opts gives, with any warnings
// about the trends table. It is an error if there are none.
func Topics(opts Options) (topics []data.Topic, warnings []string, err error) {
	if opts.Trends == "" && opts.TrendTime.IsZero() {
		return nil, nil, errWhichTopics
	}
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
