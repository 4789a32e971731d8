package gaps

import (
	"math"
	"slices"
)

// topicWentOn reports whether anything shows that the silence is no lull. Enough
// is the activity that a gap must lack.
func (s silence) topicWentOn(e expectation, enough float64) bool {
	const minPosts = 8 // a real night leaves a few posts for the morning too
	stopsAbruptly, posts := s.carriedIn() >= enough, s.postsMade()
	if stopsAbruptly || posts >= minPosts {
		return true
	}
	resumesAbruptly, withOldPosts := s.carriedBack() >= enough, s.resumesWithOldPosts()
	quieterSide := min(e.fromBefore, e.fromAfter)
	busyOnBothSides := quieterSide >= 2*enough
	if withOldPosts && (resumesAbruptly || busyOnBothSides) {
		return true
	}
	// A new burst starts abruptly too, but with new posts alone.
	newBurst := resumesAbruptly && posts == 0
	return !newBurst && quieterSide >= enough && s.isUsuallyBusy(enough)
}

// isUsuallyBusy reports whether the silence takes the place of a daily habit:
// pieces of it that are busy on all the other days, before it and after. It takes many pieces or many
// days, or bursts that happen to fall at like hours would pass for one.
func (s silence) isUsuallyBusy(enough float64) bool {
	const mostPieces, minBusyPiecesOfDays = 16, 10
	const busyShare = 0.25 // of enough
	// One day of a longer silence stands for it all, so that no burst counts twice.
	length := min(s.part.length(), day)
	wholeDays := (s.part.length() - 1) / day * day
	pieces := min(mostPieces, max(length/s.tick, 1))
	width, busy := length/pieces, 0
	for i := range pieces {
		piece := Span{Start: s.part.Start + i*width, End: s.part.Start + (i+1)*width}
		var earlier, later []float64
		for _, shift := range otherDays {
			days := &earlier
			if shift > 0 {
				days, shift = &later, shift+wholeDays
			}
			if count, ok := s.activity(piece.shifted(shift), length/momentsInSilence); ok {
				*days = append(*days, count)
			}
		}
		counts := slices.Concat(earlier, later)
		if len(earlier) > 0 && len(later) > 0 && slices.Min(counts) >= busyShare*enough {
			busy += len(counts)
		}
	}
	return busy >= minBusyPiecesOfDays
}

// edgeRetweets is how many retweets show the rate at an edge, and its trend.
const edgeRetweets = 40

// carriedIn returns the retweets that the last ones before the silence lead one to expect in it.
func (s silence) carriedIn() float64 { return s.extrapolate(s.edge(s.next-1, -1)) }

// carriedBack is carriedIn with time reversed.
func (s silence) carriedBack() float64 { return s.extrapolate(s.edge(s.next, +1)) }

// edge returns the distances from retweet first of those that lie a step at a
// time beyond it, up to the silence's length away. A young post counts once, as
// its flurry would soon end anyway, and an old one counts once a moment.
func (s silence) edge(first, step int) []int64 {
	originals := s.originalTimes(0, len(s.times))
	var distances []int64
	lastCounted := map[int64]int64{} // distance, by the time of the post
	for i := first; 0 <= i && i < len(s.times) && len(distances) < edgeRetweets; i += step {
		distance := int64(step) * (s.times[i] - s.times[first])
		if distance > s.whole.length() {
			break
		}
		last, seen := lastCounted[originals[i]]
		isOld := s.times[first]-originals[i] > s.whole.length()
		if !seen || isOld && distance-last >= s.moment() {
			lastCounted[originals[i]] = distance
			distances = append(distances, distance)
		}
	}
	return distances
}

// extrapolate fits a rate that fades exponentially towards the edge, to retweets
// at rising distances from it, and continues that over the silence. Activity
// that died out gives about one retweet, however busy it was.
//
// With the distances scaled to [0, 1], their density is proportional to
// exp(fade·distance). For n of them, the count over a further distance d is then
// n·(1 − exp(−fade·d)) / (exp(fade) − 1).
func (s silence) extrapolate(distances []int64) float64 {
	// With fewer, the activity within a silence's length of the edge is only a cluster.
	if len(distances) < edgeRetweets/2 {
		return 0
	}
	inner, farthest := distances[1:len(distances)-1], distances[len(distances)-1] // the two ends only bound the rest
	sum := 0.0
	for _, distance := range inner {
		sum += float64(distance) + float64(s.tick)/2
	}
	n, span := float64(len(inner)), float64(farthest+s.tick)
	fade := fitFade(sum / n / span)
	further := float64(s.whole.length()) / span
	return n * -math.Expm1(-fade*further) / math.Expm1(fade)
}

// fitFade returns the maximum-likelihood fade, which is the one that has this
// mean distance. A rate that rises towards the edge is taken to be steady.
func fitFade(meanDistance float64) float64 {
	const steady, steepest, halvings = 1e-4, 50.0, 30
	low, high := steady, steepest
	for range halvings {
		fade := (low + high) / 2
		if mean := -1/math.Expm1(-fade) - 1/fade; mean < meanDistance {
			low = fade
		} else {
			high = fade
		}
	}
	return low
}

// resumesWithOldPosts reports whether the first retweets after the silence are
// mostly of posts that were there well before it ended.
func (s silence) resumesWithOldPosts() bool {
	const firstRetweets, freshParts = 10, 50
	fresh := s.whole.End - s.whole.length()/freshParts
	originals := s.originalTimes(s.next, min(s.next+firstRetweets, len(s.times)))
	old := 0
	for _, posted := range originals {
		if posted < fresh {
			old++
		}
	}
	return 2*old >= len(originals)
}

// postsMade counts the posts that were made in the silence, and retweeted in the
// flank after it. Those made near its end may just not have been seen yet.
func (s silence) postsMade() int {
	_, after := s.flanks()
	nearEnd := min(s.whole.length()/10, hour)
	early := s.part.overlap(Span{Start: s.whole.Start, End: s.whole.End - nearEnd})
	var posts []int64
	for _, posted := range s.originalTimes(s.next, s.index(after.End)) {
		if early.Start <= posted && posted < early.End {
			posts = append(posts, posted)
		}
	}
	slices.Sort(posts)
	return len(slices.Compact(posts))
}
