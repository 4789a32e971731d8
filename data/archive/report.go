package archive

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// A Report accounts for every record that was read: Read is Kept plus the
// counts in Dropped. Repeats are among the kept; the batch removes them.
type Report struct {
	Files    []File   `json:"files"`
	Read     int      `json:"read"`
	Kept     int      `json:"kept"`
	Dropped  []Drop   `json:"dropped"`
	Warnings []string `json:"warnings"`

	// First and Last are the times of the earliest and the latest retweet that was kept.
	First time.Time `json:"first,omitzero"`
	Last  time.Time `json:"last,omitzero"`
	// Hashtags lists the ten that most retweets of the topics carry, repeats
	// included, if [Options.CountHashtags] is set.
	Hashtags []Hashtag `json:"hashtags,omitempty"`
}

// A File is the account of one input: a file, or a sheet of a workbook.
type File struct {
	Path   string `json:"path"`
	Format string `json:"format"`
	Read   int    `json:"read"`
	Kept   int    `json:"kept"`
	// Handles says that the file names accounts by handle, and not by ID.
	Handles bool `json:"handles,omitempty"`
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
func (r Report) nothingKept(jsonKeys []string) error {
	advice := slices.Clone(r.Warnings)
	for _, w := range wording {
		if w.advice != "" && slices.ContainsFunc(r.Dropped, func(d Drop) bool { return d.Reason == w.reason }) {
			advice = append(advice, w.advice)
		}
	}
	if jsonKeys != nil {
		advice = append(advice, fmt.Sprintf("In the JSON, %s; %s.", table.ListColumns(jsonKeys), columnsAdvice))
	}
	return fmt.Errorf("%w. %s", ErrNoRetweets, strings.TrimSpace(r.Summary()+strings.Join(advice, "\n")))
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// shownNames is how many names of topics or files a message lists.
const shownNames = 5

// warnOf adds a warning that ends in a list of names, unless there are none.
func warnOf(report *Report, opening string, names []string) {
	seen := map[string]bool{}
	distinct := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
	if len(distinct) > 0 {
		report.Warnings = append(report.Warnings, opening+input.QuoteAll(distinct, shownNames))
	}
}
