package archive

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

// Amend is [Read] for no files. It adds to batch, without rows, those of a dataset's
// imported topics that opts names, or all of them if it names none. Importing the
// batch then gives them the trend times and gaps of opts.
func Amend(batch *data.Batch, stored []data.Topic, opts Options) (Report, error) {
	j, err := newJob(batch, opts)
	if err != nil {
		return Report{}, err
	}
	var names []string
	amended := map[*topic]bool{}
	for _, t := range stored {
		if !t.Imported() { // a crawl has its own trend time, and knows what it watched
			continue
		}
		names = append(names, t.Name)
		named := j.topics.find([]byte(t.Name))
		if named == nil && j.topics.mode != fromFiles {
			continue
		}
		if named != nil && named.HasTrendTime() {
			t.TrendTime, t.TrendTimeUnknown = named.TrendTime, false
		}
		amended[named] = true
		t.Gaps = slices.Concat(t.Gaps, opts.Gaps)
		if err := batch.SetTopic(t); err != nil {
			return Report{}, err
		}
	}
	var absent []string
	for _, t := range j.topics.list {
		if !amended[t] {
			absent = append(absent, t.Name)
		}
	}
	switch {
	case len(names) == 0:
		return Report{}, errors.New("the dataset has no imported topic")
	case len(amended) == 0:
		return Report{}, fmt.Errorf("the dataset has no imported topic called %s; it has %s",
			input.QuoteAll(absent, shownNames), input.QuoteAll(names, shownNames))
	}
	warnOf(&j.report, "the dataset has no imported topic called ", absent)
	return j.report, nil
}
