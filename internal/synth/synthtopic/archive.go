package synthtopic

import (
	"encoding/csv"
	"io"
	"iter"
	"path/filepath"
	"time"

	"github.com/tapdip/tapdip/internal/atomicfile"
)

// Names of the tables that [WriteArchive] writes.
const (
	RetweetsName = "retweets.csv"
	TrendsName   = "trends.csv"
)

// A Trend names a topic and dates it.
type Trend struct {
	Name string
	Time time.Time
}

// WriteArchive writes topics to dir as a table of retweets, marked as synthetic,
// and a table of trends. It holds one topic in memory at a time.
func WriteArchive(dir string, topics iter.Seq2[Trend, Topic]) error {
	trends := [][]string{{"topic", "trend_time"}}
	err := atomicfile.Write(filepath.Join(dir, RetweetsName), func(file io.Writer) error {
		table := csv.NewWriter(file)
		records := [][]string{{"topic", "retweet_id", "original_id", "synthetic"}}
		for trend, topic := range topics {
			trends = append(trends, []string{trend.Name, trend.Time.Format(time.RFC3339)})
			for _, row := range topic.Rows(trend.Time) {
				records = append(records, []string{trend.Name, row.ID, row.OriginalID, "true"})
			}
			if err := table.WriteAll(records); err != nil {
				return err
			}
			records = records[:0]
		}
		return nil
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, TrendsName), func(file io.Writer) error {
		return csv.NewWriter(file).WriteAll(trends)
	})
}
