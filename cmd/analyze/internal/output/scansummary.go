package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// ScanSummary writes a scan as text of a screen or two, however large the data is.
func ScanSummary(w io.Writer, s *Scan) {
	fmt.Fprintf(w, "Scanned %s.\n", s.extent())
	if len(s.Hashtags) > 0 {
		var counted []string
		for _, h := range s.Hashtags {
			counted = append(counted, h.Name+" ("+words.Count(h.Retweets)+")")
		}
		fmt.Fprintln(w, wrap("Top hashtags: "+strings.Join(counted, ", ")+"."))
	}
	fmt.Fprintln(w)
	chartVolume(w, s.Hourly)
	fmt.Fprintln(w)
	listScannedTopics(w, s.Topics)
	fmt.Fprintln(w)
	if gaps := s.Gaps(); len(gaps) > 0 {
		listGaps(w, gaps)
	} else {
		fmt.Fprintln(w, "No gaps were found.")
	}
	fmt.Fprintln(w)
	listCandidates(w, s.Topics[0])
	fmt.Fprintf(w, "\n%s\n", wrap("A scan gives no verdict. An onset is inferred from these same retweets, "+
		"so it is not a trend time, and no verdict may rest on it."))
}

// chartVolume draws the volume as rows of small bars: a day a row, if the days are few enough.
func chartVolume(w io.Writer, hours []findings.Hour) {
	const rows, perRow = 21, hoursPerDay
	bars := []rune("·▁▂▃▄▅▆▇█")
	b := newBins(hours, rows*perRow)
	tallest := slices.Max(b.counts)
	fmt.Fprintf(w, "Retweets in each %s, from midnight UTC (█ is %s, and · is none):\n",
		words.Duration(b.width()), words.Count(tallest))
	skipping := false
	for first := 0; first < len(b.counts); first += perRow {
		var row []rune
		total := 0
		for _, n := range b.counts[first:min(first+perRow, len(b.counts))] {
			height := math.Ceil(float64(n) / float64(tallest) * float64(len(bars)-1))
			row = append(row, bars[int(height)])
			total += n
		}
		date := b.start(first).Format(time.DateOnly)
		switch {
		case total > 0:
			fmt.Fprintf(w, "%s  %-*s  %9s\n", date, perRow, string(row), words.Count(total))
		case !skipping:
			fmt.Fprintf(w, "%s  none until the next row\n", date)
		}
		skipping = total == 0
	}
}

func listScannedTopics(w io.Writer, topics []findings.ScannedTopic) {
	const toTheMinute = "2006-01-02 15:04"
	table := newTable(w)
	fmt.Fprintln(table, "retweets\tfirst\tlast\tgaps\tinferred onset\ttopic")
	for _, t := range topics[:min(listedTopics, len(topics))] {
		first, last, onset := "none", "none", "none"
		if !t.Dates.First.IsZero() {
			first, last = t.Dates.First.Format(toTheMinute), t.Dates.Last.Format(toTheMinute)
		}
		if t.InferredOnset != nil {
			onset = t.InferredOnset.Time.Format(toTheMinute)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\t%s\n",
			words.Count(t.Retweets), first, last, len(t.Gaps), onset, plain(t.Name))
	}
	table.Flush()
	listSmaller(w, len(topics)-listedTopics)
}

func listCandidates(w io.Writer, t findings.ScannedTopic) {
	if len(t.Candidates) == 0 {
		fmt.Fprintf(w, "No r for %s: %s.\n", plain(t.Name), t.Reason)
		return
	}
	fmt.Fprintf(w, "r as if the topic had trended at each candidate time, for %s:\n", plain(t.Name))
	for _, c := range t.Candidates {
		mark := ""
		if t.InferredOnset != nil && c.Time.Equal(t.InferredOnset.Time) {
			mark = "  ← inferred onset"
		}
		fmt.Fprintf(w, "%s  %s%s\n", words.Time(c.Time), topicEstimate(c.Estimate), mark)
	}
}
