package gaps

import "math"

const (
	// momentsInSilence sets the length of a moment of activity: a silence has room for so many.
	momentsInSilence = 200
	// Until other days say otherwise, up to nightLength of a silence may be a
	// night, which runs at nightActivity times the rate beside it. That guess
	// weighs as much as priorWeight moments of activity on other days.
	nightLength   = 8 * hour
	nightActivity = 0.25
	priorWeight   = 5
	// emptyFlank is the activity credited to a flank with none: its rate is low, but not zero.
	emptyFlank = 0.5
)

// otherDays lead to the days that show what a silence's hours usually hold.
var otherDays = [...]int64{-3 * day, -2 * day, -day, day, 2 * day, 3 * day}

// moment returns how far apart retweets must be to count as separate activity.
func (s silence) moment() int64 { return s.part.length() / momentsInSilence }

// An expectation is the activity in a silence, as each side of it predicts.
type expectation struct {
	fromBefore, fromAfter float64
}

// between returns the activity if the topic's level moves exponentially from the
// one side's to the other's: their logarithmic mean.
func (e expectation) between() float64 {
	a, b := e.fromBefore, e.fromAfter
	if nearlyEqual := math.Abs(a-b) < 1e-9*a; nearlyEqual {
		return a
	}
	return (a - b) / math.Log(a/b)
}

// flanks returns the time on each side of the silence; together they are as long
// as it is. They leave out the retweets that bound it, which any silence has.
func (s silence) flanks() (before, after Span) {
	width := max(s.whole.length()/2, s.tick)
	end, start := s.whole.Start-s.tick, s.whole.End+s.tick
	return Span{Start: end - width, End: end}, Span{Start: start, End: start + width}
}

// expected predicts the count of s.part from each flank.
func (s silence) expected(moment int64) expectation {
	before, after := s.flanks()
	return expectation{fromBefore: s.predict(before, moment), fromAfter: s.predict(after, moment)}
}

// predict multiplies a flank's activity by the ratio that the silence's hours
// have to the flank's hours on other days.
func (s silence) predict(flank Span, moment int64) float64 {
	night := float64(min(s.part.length(), nightLength))
	priorRatio := (float64(s.part.length()) - night + nightActivity*night) / float64(flank.length())
	inSilence, inFlank := priorWeight*priorRatio, float64(priorWeight)
	for _, shift := range otherDays {
		otherSilence, silenceOK := s.activity(s.part.shifted(shift), moment)
		otherFlank, flankOK := s.activity(flank.shifted(shift), moment)
		if silenceOK && flankOK {
			inSilence += otherSilence
			inFlank += otherFlank
		}
	}
	own, _ := s.activity(flank, moment)
	return max(own, emptyFlank) * inSilence / inFlank
}

// activity returns the count of a span, scaled up for any of it that lies in the
// silence, in a known gap, or beyond the archive. It is not ok if too little is left to tell.
func (s silence) activity(span Span, moment int64) (count float64, ok bool) {
	const minCovered = 0.25
	archive := Span{Start: s.times[0], End: s.times[len(s.times)-1] + s.tick}
	covered, n := int64(0), 0
	for _, part := range s.outsideKnown(span.overlap(archive)) {
		covered += part.length() - part.overlap(s.whole).length()
		n += s.count(part, moment)
	}
	share := float64(covered) / float64(span.length())
	return float64(n) / max(share, minCovered), share >= minCovered
}
