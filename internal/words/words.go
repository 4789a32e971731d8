// Package words formats numbers for people to read.
package words

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Count writes a whole number with its thousands separated: 46,398.
func Count[N int | int32 | int64](n N) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Counted writes a count with a noun whose plural ends in s: 1 topic, 2 topics.
func Counted[N int | int32 | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// Number writes x to three significant digits, or from 1,000 up as a whole
// number.
func Number(x float64) string {
	if size := math.Abs(x); size >= 999.5 && size < 1e15 {
		return Count(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// Percent writes a share with at most one decimal: 86.1%, 95%.
func Percent(share float64) string {
	return strings.TrimSuffix(strconv.FormatFloat(100*share, 'f', 1, 64), ".0") + "%"
}

// Interval writes a confidence interval with its level. At a level of 0 there is none.
func Interval(confidence, low, high float64) string {
	if confidence == 0 {
		return "no interval"
	}
	return Percent(confidence) + " interval " + Number(low) + " to " + Number(high)
}

// Time writes a moment to the second, in UTC, in a form that flags accept:
// 2024-03-31T14:05:00Z.
func Time(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// Duration writes a length of time roughly, in the unit that suits it: 45 min, 26.5 h, 12 days.
func Duration(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < time.Minute:
		return Number(d.Seconds()) + " s"
	case d < time.Hour:
		return Number(d.Minutes()) + " min"
	case d <= 3*day:
		return Number(d.Hours()) + " h"
	}
	return Number(float64(d)/float64(day)) + " days"
}

// P writes a p-value for a sentence: p = 0.025, or p < 0.001.
func P(p float64) string {
	if p < 0.001 {
		return "p < 0.001"
	}
	return "p = " + Number(p)
}
