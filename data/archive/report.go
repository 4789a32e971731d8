package archive

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Report accounts for every record that was read: Read is Kept plus the
// counts in Dropped. Repeats are among the kept; the batch removes them.
type Report struct {
	Files    []File   `json:"files"`
	Read     int      `json:"read"`
	Kept     int      `json:"kept"`
	Dropped  []Drop   `json:"dropped"`
	Warnings []string `json:"warnings"`
}

// A File is the account of one input.
type File struct {
	Path   string `json:"path"`
	Format string `json:"format"`
	Read   int    `json:"read"`
	Kept   int    `json:"kept"`
}

// A Drop counts the records that were left out for one reason.
type Drop struct {
	Reason string `json:"reason"`
	Count  int    `json:"count"`
}

// Summary returns the account as lines of text, each ending in a newline.
func (r Report) Summary() string {
	var b strings.Builder
	source := count(len(r.Files), "file")
	if len(r.Files) == 1 {
		source = fmt.Sprintf("%s (%s)", r.Files[0].Path, r.Files[0].Format)
	}
	fmt.Fprintf(&b, "Read %s from %s: kept %d, dropped %d.\n",
		count(r.Read, "record"), source, r.Kept, r.Read-r.Kept)
	for _, d := range r.Dropped {
		fmt.Fprintf(&b, "  %d %s\n", d.Count, d.Reason)
	}
	return b.String()
}

func (r *Report) drop(reason string, n int) {
	i := slices.IndexFunc(r.Dropped, func(d Drop) bool { return d.Reason == reason })
	if i < 0 {
		i, r.Dropped = len(r.Dropped), append(r.Dropped, Drop{Reason: reason})
	}
	r.Dropped[i].Count += n
}

// nothingKept explains a report that has no retweets.
func (r Report) nothingKept() error {
	advice := slices.Clone(r.Warnings)
	if slices.ContainsFunc(r.Dropped, func(d Drop) bool { return d.Reason == wording[noTopic].reason }) {
		advice = append(advice, "No hashtag or text matches the trends table. "+
			"If all posts are of one topic, set Options.Topic and Options.TrendTime instead.")
	}
	return fmt.Errorf("%w. %s", ErrNoRetweets, strings.TrimSpace(r.Summary()+strings.Join(advice, "\n")))
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// A finding is something about a record that the report mentions.
type finding int

const (
	notAPost finding = iota
	notARetweet
	otherTopic
	noTopic
	roundedNoTime
	doubtfulID
	clockChange
	dateOnly
	noTime

	// The findings from here on leave the record in.
	roundedID
	disagreement
	negativeDelay
	ownText
	findings
)

// wording gives each finding its reason, if it drops the record, and its
// warning, if it is more than routine. A warning follows the count of records.
var wording = [findings]struct{ reason, warning string }{
	notAPost:    {reason: "not a post"},
	notARetweet: {reason: "not a retweet"},
	otherTopic:  {reason: "of a topic with no trend time", warning: "dropped, as the topic has no trend time"},
	noTopic:     {reason: "matching no topic"},
	roundedNoTime: {
		reason: "with a rounded ID and no time",
		warning: "dropped, as a spreadsheet or a float column has rounded an ID and no time is stated; " +
			"export the file again with the IDs as text",
	},
	doubtfulID: {
		reason: "with an ID that disagrees with its time, and only an ID for the other post",
		warning: "dropped, as one post's ID disagrees with its stated time, " +
			"so the other post's ID cannot stand in for a time; if the times are local, set Options.Timezone",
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
	roundedID: {
		warning: "kept by a stated time, and without the ID that a spreadsheet or a float column has rounded",
	},
	disagreement: {
		warning: "kept by the stated times, though an ID disagrees with them; " +
			"if the times are local, set Options.Timezone",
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
	r.Files = append(r.Files, File{Path: s.file.Path, Format: s.format, Read: s.read, Kept: s.storer.kept})
	r.Read += s.read
	r.Kept += s.storer.kept
	r.Warnings = append(r.Warnings, s.file.Warnings()...)
	for f, t := range s.tallies {
		t = cmp.Or(t, s.storer.tallies[f]) // each finding is made by only one of the two
		if t.count == 0 {
			continue
		}
		if reason := wording[f].reason; reason != "" {
			r.drop(reason, t.count)
		}
		place := "line"
		if s.file.Magic != "" {
			place = "row"
		}
		if t.detail != "" {
			t.detail = ": " + t.detail
		}
		if warning := wording[f].warning; warning != "" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s: %s %s (first on %s %d%s)",
				s.file.Path, count(t.count, "record"), warning, place, t.line, t.detail))
		}
	}
}
