package data

import "context"

// A Source hands out retweets a topic at a time. [Dataset] and [Batch] are
// sources. Series may be called from many goroutines at once.
type Source interface {
	// Topics lists the topics in the order in which they were added.
	Topics() []Topic
	// Series returns the retweets of Topics()[i].
	Series(ctx context.Context, i int) (Series, error)
}

// A RowSource is a [Source] that also hands out whole rows, with their IDs.
// [Dataset] and [Batch] are row sources.
type RowSource interface {
	Source
	// Retweets returns every row of Topics()[i], watched or not, without repeats
	// and in the order in which they were added. The caller owns the slice. It may
	// be called from many goroutines at once.
	Retweets(ctx context.Context, i int) ([]Retweet, error)
}

// A Series is a topic's retweets as columns of equal length, in the order in
// which they were added. The caller owns the slices.
//
// For a crawled topic it holds only the retweets inside Topic.Watched: the rest
// belong to intervals that were fetched in part, and would bias the delays.
type Series struct {
	Topic Topic
	// Time and OriginalTime are in milliseconds since the Unix epoch.
	Time, OriginalTime []int64
	// Original numbers each retweet's original post, from 0 to Originals-1 in
	// order of first appearance. Originals without an ID are told apart by time.
	Original  []int32
	Originals int
}

// keepWatched drops the rows that were not watched and numbers the originals that
// are left. Every original number must be below the number of rows.
func (s *Series) keepWatched() {
	renumbered := make([]int32, len(s.Original)) // the new number plus one
	n, imported := 0, s.Topic.Imported()
	for i, t := range s.Time {
		if !imported && !covers(s.Topic.Watched, t) {
			continue
		}
		number := &renumbered[s.Original[i]]
		if *number == 0 {
			s.Originals++
			*number = int32(s.Originals)
		}
		s.Time[n], s.OriginalTime[n], s.Original[n] = t, s.OriginalTime[i], *number-1
		n++
	}
	s.Time, s.OriginalTime, s.Original = s.Time[:n], s.OriginalTime[:n], s.Original[:n]
}

func newSeries(topic Topic, rows []Retweet) Series {
	s := Series{Topic: topic, Time: make([]int64, 0, len(rows)), OriginalTime: make([]int64, 0, len(rows))}
	for i := range rows {
		s.Time = append(s.Time, rows[i].Time)
		s.OriginalTime = append(s.OriginalTime, rows[i].OriginalTime)
	}
	s.Original = numberOriginals(rows)
	s.keepWatched()
	return s
}

// numberOriginals numbers the rows' originals in order of first appearance.
func numberOriginals(rows []Retweet) []int32 {
	const fewRows = 24 // up to here, comparing all pairs beats making maps
	if len(rows) <= fewRows {
		return numberFewOriginals(rows)
	}
	byID, byTime := map[string]int32{}, map[int64]int32{}
	numbers := make([]int32, len(rows))
	// Most rows repeat an original. A direct-mapped cache of earlier rows, indexed
	// by a Fibonacci hash of the original's time, spares them the slower maps.
	const cacheBits, goldenRatio = 10, 0x9e3779b97f4a7c15
	var cache [1 << cacheBits]int32
	for i := range rows {
		r := &rows[i]
		slot := &cache[uint64(r.OriginalTime)*goldenRatio>>(64-cacheBits)]
		next := int32(len(byID) + len(byTime))
		switch seen := &rows[*slot]; {
		case i > 0 && seen.OriginalTime == r.OriginalTime && seen.OriginalID == r.OriginalID:
			numbers[i] = numbers[*slot]
		case r.OriginalID != "":
			numbers[i] = numberOf(byID, r.OriginalID, next)
		default:
			numbers[i] = numberOf(byTime, r.OriginalTime, next)
		}
		*slot = int32(i)
	}
	return numbers
}

func numberFewOriginals(rows []Retweet) []int32 {
	numbers, next := make([]int32, len(rows)), int32(0)
	for i := range rows {
		first := 0
		for !sameOriginal(&rows[first], &rows[i]) {
			first++
		}
		if first < i {
			numbers[i] = numbers[first]
		} else {
			numbers[i] = next
			next++
		}
	}
	return numbers
}

func sameOriginal(a, b *Retweet) bool {
	return a.OriginalID == b.OriginalID && (a.OriginalID != "" || a.OriginalTime == b.OriginalTime)
}

func numberOf[K comparable](numbers map[K]int32, key K, next int32) int32 {
	if n, ok := numbers[key]; ok {
		return n
	}
	numbers[key] = next
	return next
}
