package cascades

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// Names of the tables that [WriteTables] writes.
const (
	RetweetsName = "retweets.csv"
	TrendsName   = "trends.csv"
)

// WriteTables writes so many topics to dir, as a table of retweets and one of
// trend times, marked as synthetic. Like an archive from X, they lack the posts
// that nobody retweeted, and a retweet names the author at the root of its path.
// Topics that do not trend are left out. No id may need quoting.
func WriteTables(dir string, topics int, next func() Topic, id func(node int32) string) (err error) {
	var tables [2]*bufio.Writer
	for i, name := range []string{RetweetsName, TrendsName} {
		file, createErr := os.Create(filepath.Join(dir, name))
		if createErr != nil {
			return createErr
		}
		tables[i] = bufio.NewWriter(file)
		defer func() { err = errors.Join(err, tables[i].Flush(), file.Close()) }()
	}
	retweets, trends := tables[0], tables[1]
	fmt.Fprintln(retweets, "topic,retweet_id,original_id,retweet_time,original_time,user_id,author_id,synthetic")
	fmt.Fprintln(trends, "topic,trend_time")
	for n := range topics {
		topic := next()
		if !topic.Trended {
			continue
		}
		start := time.Date(2020, 1, 1+n%1000, 0, 0, 0, 0, time.UTC).UnixMilli()
		ms := func(hour float64) int64 { return start + int64(hour*float64(time.Hour.Milliseconds())) }
		fmt.Fprintf(trends, "topic%d,%d\n", n, ms(topic.TrendHour))
		for i, act := range topic.Acts {
			if post := topic.Acts[act.Post]; act.Parent != Posted {
				fmt.Fprintf(retweets, "topic%d,r%d_%d,p%d_%d,%d,%d,%s,%s,true\n",
					n, n, i, n, act.Post, ms(act.Hour), ms(post.Hour), id(act.Node), id(post.Node))
			}
		}
	}
	return nil
}
