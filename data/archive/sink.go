package archive

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/table"
)

// blockSize is how many records are held back, so that their IDs can be judged
// as a column.
const blockSize = 4096

// The two posts of a record.
const (
	retweet = iota
	original
)

// A post is what a file says of a retweet or its original.
type post struct {
	id      string // as X or Bluesky would write it; empty if absent or rounded
	rounded bool

	stated      int64         // Unix milliseconds
	unit        time.Duration // of the stated time; 0 if there is none
	clockChange bool          // a time was stated, but names no one moment
}

// A record is one retweet.
type record struct {
	line      int
	posts     [2]post
	topics    []*topic
	synthetic bool
}

// A sink takes the records of one file, settles their times and adds them to
// the batch. Every record is either passed to add or counted by skip.
type sink struct {
	ctx    context.Context
	batch  *data.Batch
	topics *topicSet
	opts   Options
	file   *input.File
	format string

	block    []record
	text     strings.Builder // backs the IDs of a block, to spare an allocation each
	rounding [2]roundingJudge
	hasClock [2]bool // some stated time has a time of day

	read, kept int
	tallies    [findings]tally
}

func (s *sink) add(r record) error {
	s.block = append(s.block, r)
	return s.count()
}

// skip counts a record that is dropped without a look at its times.
func (s *sink) skip(f finding, line int) error {
	s.note(f, line)
	return s.count()
}

// skipTopic counts a record whose topic has no trend time.
func (s *sink) skipTopic(name []byte, line int) error {
	if t := s.note(otherTopic, line); t != nil {
		t.detail = input.Quote(string(name))
	}
	return s.count()
}

func (s *sink) count() error {
	if s.read++; s.read%blockSize != 0 {
		return nil
	}
	if s.opts.Progress != nil {
		done, total := s.file.Progress()
		s.opts.Progress(s.file.Path, min(done, total), total)
	}
	if len(s.block) >= blockSize {
		return s.flush()
	}
	return s.ctx.Err()
}

// note counts a finding, and returns its tally if this is the first case.
func (s *sink) note(f finding, line int) *tally {
	t := &s.tallies[f]
	if t.count++; t.count > 1 {
		return nil
	}
	t.line = line
	return t
}

// keep returns b as a string.
func (s *sink) keep(b []byte) string {
	if s.text.Cap()-s.text.Len() < len(b) {
		s.text.Reset()
		s.text.Grow(64 << 10)
	}
	s.text.Write(b)
	return s.text.String()[s.text.Len()-len(b):]
}

// flush adds the records held back to the batch.
func (s *sink) flush() error {
	markRounded(s.block, &s.rounding)
	for i := range s.block {
		for side, p := range &s.block[i].posts {
			s.hasClock[side] = s.hasClock[side] || p.unit != 0 && p.unit != table.Day
		}
	}
	for i := range s.block {
		r := &s.block[i]
		times, ok := s.settle(r)
		if !ok {
			continue
		}
		s.kept++
		row := data.Retweet{ID: r.posts[retweet].id, OriginalID: r.posts[original].id, Time: times[retweet].ms, OriginalTime: times[original].ms}
		for _, t := range r.topics {
			if err := s.batch.Add(t.Name, row); err != nil {
				return input.Errorf(s.file.Path, r.line, "%w", err)
			}
			t.rows++
			t.Synthetic = t.Synthetic || r.synthetic
			for side, m := range times {
				t.grains[side].add(m)
			}
		}
	}
	s.block = s.block[:0]
	return s.ctx.Err()
}

// A moment is a time in Unix milliseconds, with its unit if it was stated and
// not taken from an ID.
type moment struct {
	ms   int64
	unit time.Duration
}

// settle chooses the times of a record, or counts it as dropped.
//
// An ID's time is used if it agrees with the stated one, as it is finer. If
// either post's does not, neither ID is trusted.
func (s *sink) settle(r *record) (times [2]moment, ok bool) {
	var fromID [2]int64
	var hasID [2]bool
	conflict := -1
	for side := range r.posts {
		p := &r.posts[side]
		if fromID[side], hasID[side] = idTime(p); hasID[side] && p.unit != 0 && !agree(fromID[side], p) {
			conflict = side
		}
	}
	for side := range r.posts {
		p := &r.posts[side]
		switch {
		case hasID[side] && conflict < 0:
			times[side] = moment{ms: fromID[side]}
		case p.unit != 0 && s.hasClock[side]:
			times[side] = moment{p.stated, p.unit}
		default:
			if t := s.note(whyNoTime(p, hasID[side]), r.line); t != nil && conflict >= 0 {
				t.detail = describeConflict(fromID[conflict], &r.posts[conflict])
			}
			return times, false
		}
	}
	if conflict >= 0 {
		if t := s.note(disagreement, r.line); t != nil {
			t.detail = describeConflict(fromID[conflict], &r.posts[conflict])
		}
	}
	if r.posts[retweet].rounded || r.posts[original].rounded {
		s.note(roundedID, r.line)
	}
	if times[retweet].ms < times[original].ms {
		s.note(negativeDelay, r.line)
	}
	return times, true
}

// agree reports whether the stated time could be the ID's, rounded or cut to its
// unit. Tools write whole seconds with ".000", and X's own clocks differ a little.
func agree(fromID int64, p *post) bool {
	const slack = 2 * time.Second
	unit := p.unit
	if p.stated%time.Minute.Milliseconds() == 0 {
		unit = max(unit, time.Minute) // a spreadsheet may have turned 08:05:41 into 08:05:00
	}
	return max(fromID-p.stated, p.stated-fromID) <= (unit + slack).Milliseconds()
}

func whyNoTime(p *post, hasID bool) finding {
	switch {
	case p.unit != 0:
		return dateOnly
	case hasID:
		return doubtfulID
	case p.clockChange:
		return clockChange
	case p.rounded:
		return roundedNoTime
	}
	return noTime
}

func describeConflict(fromID int64, p *post) string {
	format := func(ms int64) string { return time.UnixMilli(ms).UTC().Format(time.RFC3339) }
	return fmt.Sprintf("the ID %s says %s, the file %s", p.id, format(fromID), format(p.stated))
}
