package synthtopic

import (
	"strconv"
	"time"

	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

// A Row is a retweet with its date, as an archive holds it. The times are in
// Unix milliseconds, and the IDs hold them as X's do.
type Row struct {
	ID, OriginalID     string
	Time, OriginalTime int64
}

// Rows dates a topic's retweets from a trend time.
func (t Topic) Rows(trend time.Time) []Row {
	id := func(ms, serial int64) string { return strconv.FormatInt(snowflake.New(ms, serial), 10) }
	rows := make([]Row, len(t.Retweets))
	for i, rt := range t.Retweets {
		at, posted := trend.Add(rt.Time).UnixMilli(), trend.Add(rt.Posted).UnixMilli()
		rows[i] = Row{ID: id(at, int64(i)), OriginalID: id(posted, int64(rt.Post)), Time: at, OriginalTime: posted}
	}
	return rows
}
