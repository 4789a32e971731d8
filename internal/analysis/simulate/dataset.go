package simulate

import (
	"strconv"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
)

// snowflakeEpoch is the zero of the times in X's IDs, in Unix milliseconds.
const snowflakeEpoch = 1288834974657

// Rows dates a topic's retweets from a trend time, and gives them IDs that hold
// their times as X's do.
func Rows(t fit.Topic, trend time.Time) []data.Retweet {
	id := func(ms int64, serial uint64) string {
		const serialBits = 22
		return strconv.FormatUint(uint64(ms-snowflakeEpoch)<<serialBits|serial%(1<<serialBits), 10)
	}
	rows := make([]data.Retweet, len(t.Retweets))
	for i, rt := range t.Retweets {
		at, posted := trend.Add(rt.Time).UnixMilli(), trend.Add(rt.Posted).UnixMilli()
		rows[i] = data.Retweet{ID: id(at, uint64(i)), OriginalID: id(posted, rt.Post), Time: at, OriginalTime: posted}
	}
	return rows
}

// Add puts a topic in a batch as a synthetic archive.
func Add(b *data.Batch, name string, trend time.Time, rows []data.Retweet) error {
	if err := b.SetTopic(data.Topic{Name: name, TrendTime: trend, Synthetic: true}); err != nil {
		return err
	}
	for _, row := range rows {
		if err := b.Add(name, row); err != nil {
			return err
		}
	}
	return nil
}
