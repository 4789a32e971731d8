package archive

import (
	"cmp"
	"fmt"
	"time"
)

// A finding is something about a record that the report mentions.
type finding int

const (
	notAPost finding = iota
	notARetweet
	noOriginal
	deletion
	comment
	headerAgain
	aboveHeader
	shortRow
	broken
	otherTopic
	notTheTopic
	emptyTopic
	noTopic
	roundedNoTime
	doubtfulID
	clockChange
	dateOnly
	noTime

	// The findings from here on leave the record in.
	strayQuote
	roundedID
	roundedLink
	takenID
	twoAuthors
	disagreement
	negativeDelay
	ownText
	findings
)

const (
	ignoreTopicAdvice = "If the topic column means something else, ignore topic in Options.Columns."
	conflictAdvice    = "if the times are local, set Options.Timezone, " +
		"or to trust the IDs, ignore the times in Options.Columns"
)

// wording gives each finding its reason, if it drops the record, and its
// warning, if it is more than routine. A warning follows the count of records.
// The advice is given if no record at all was kept.
var wording = [findings]struct{ reason, warning, advice string }{
	notAPost:    {reason: "not a post"},
	notARetweet: {reason: "not a retweet"},
	noOriginal: {
		reason: "marked as a retweet, but naming no original",
		advice: "A delay needs the ID or the time of the original post, which these records do not give.",
	},
	deletion:    {reason: "the deletion of a post or repost"},
	comment:     {reason: "a comment"},
	headerAgain: {reason: "the header again"},
	aboveHeader: {reason: "above the header", warning: "dropped, as they stand above the header; move it to the top"},
	shortRow: {
		reason: "with too few cells, and no original",
		warning: "dropped, as the row ends early and names no original; " +
			"if a text holds a line break, put quotes around it",
	},
	broken: {reason: "broken", warning: "skipped as broken"},
	otherTopic: {
		reason:  "of a topic with no trend time",
		warning: "dropped, as the topic has no trend time",
		advice:  ignoreTopicAdvice,
	},
	notTheTopic: {reason: "of another topic", warning: "dropped, as the topic is another", advice: ignoreTopicAdvice},
	emptyTopic:  {reason: "with no topic", warning: "dropped, as the topic's cell is empty", advice: ignoreTopicAdvice},
	noTopic: {
		reason: "matching no topic",
		advice: "No hashtag or text matches the trends table. " +
			"If all posts are of one topic, set Options.Topic and Options.TrendTime instead.",
	},
	roundedNoTime: {
		reason: "with a rounded ID and no time",
		warning: "dropped, as a spreadsheet or a float column has rounded an ID and no time is stated; " +
			"export the file again with the IDs as text",
	},
	doubtfulID: {
		reason: "with an ID that disagrees with its time, and only an ID for the other post",
		warning: "dropped, as one post's ID disagrees with its stated time, " +
			"so the other post's ID cannot stand in for a time; " +
			"IDs that are not X's need both times; " + conflictAdvice,
	},
	clockChange: {
		reason:  "with a local time that a change of the clocks skips or repeats",
		warning: "dropped, as a change of the clocks skips or repeats the local time; export the times in UTC",
	},
	dateOnly: {
		reason:  "with a date but no time of day",
		warning: "dropped, as a date without a time of day gives no delay",
	},
	noTime: {
		reason:  "with no time, stated or in an ID",
		warning: "dropped, as a post has neither a time nor an ID that holds one (X's do since November 2010)",
	},
	strayQuote: {warning: "read with a stray quote mark as text, and not as the opening of a cell"},
	roundedID: {
		warning: "kept with their times, but without an ID that a spreadsheet or a float column has rounded",
	},
	roundedLink: {
		warning: "kept without a user, author or parent, whose ID a spreadsheet or a float column has rounded; " +
			"export the file again with the IDs as text",
	},
	takenID: {
		warning: "kept without the retweet ID, which a row with a different time has too; " +
			"if the IDs are row numbers, start again and ignore retweet_id in Options.Columns",
	},
	twoAuthors: {
		warning: "kept with another author than the same post had before; " +
			"if that column is the retweeter, name it as user_id in Options.Columns",
	},
	disagreement: {
		warning: "kept by the stated times, though an ID disagrees with them, as any would that is not X's; " +
			conflictAdvice,
	},
	negativeDelay: {
		warning: "kept with a negative delay, which the analysis leaves out; " +
			"if that is most of them, the columns are swapped",
	},
	ownText: {
		warning: "matched against the retweet's own hashtags and text, which X cuts short, " +
			"as the original post is not in the file",
	},
}

// tally counts one finding in one file.
type tally struct {
	count  int
	line   int    // of the first case
	detail string // about the first case
}

// tallies counts each finding.
type tallies [findings]tally

// note counts a finding, and returns its tally if this is the first case.
func (all *tallies) note(f finding, line int) *tally {
	t := &all[f]
	t.count++
	if t.count > 1 {
		return nil
	}
	t.line = line
	return t
}

// addTo adds the account of a file to the report.
func (s *sink) addTo(r *Report) {
	stored := s.storer
	r.Files = append(r.Files, File{
		Path:    s.file.Path,
		Format:  s.format,
		Read:    s.read,
		Kept:    stored.kept,
		Handles: s.handles,
	})
	if stored.kept > 0 {
		first, last := time.UnixMilli(stored.first).UTC(), time.UnixMilli(stored.last).UTC()
		if r.Kept == 0 || first.Before(r.First) {
			r.First = first
		}
		if r.Kept == 0 || last.After(r.Last) {
			r.Last = last
		}
	}
	r.Read += s.read
	r.Kept += stored.kept
	r.Warnings = append(r.Warnings, s.file.Warnings()...)
	r.Warnings = append(r.Warnings, s.warnings...)
	if warning := stored.origin.warning(); warning != "" {
		r.Warnings = append(r.Warnings, s.file.Path+": "+warning)
	}
	if stored.links.mixesKinds() {
		r.Warnings = append(r.Warnings, s.file.Path+": users and authors are named in different ways, "+
			"only one of them by numbers; if these are IDs and handles, choose one kind with Options.Columns")
	}
	for f, t := range s.tallies {
		t = cmp.Or(t, stored.tallies[f]) // each finding is made by only one of the two
		if t.count == 0 {
			continue
		}
		if reason := wording[f].reason; reason != "" {
			r.drop(reason, t.count)
		}
		if t.detail != "" {
			t.detail = ": " + t.detail
		}
		if warning := wording[f].warning; warning != "" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s: %s %s (first on %s %d%s)",
				s.file.Path, count(t.count, "record"), warning, cmp.Or(s.unit, "line"), t.line, t.detail))
		}
	}
}
