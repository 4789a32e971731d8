package archive

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// blockSize is how many records are held back, so that their IDs can be judged
// as a column.
const blockSize = 4096

// The two posts of a record.
const (
	retweet = iota
	original
	sides
)

// A post is what a file says of a retweet or its original.
type post struct {
	identifier
	stated      int64         // Unix milliseconds
	unit        time.Duration // of the stated time; 0 if there is none
	clockChange bool          // a time was stated, but names no one moment
}

// A record is one retweet.
type record struct {
	line      int
	posts     [sides]post
	links     [links]identifier
	topics    []*topic
	synthetic bool
}

// A sink takes the records of one file or sheet, and passes them on in blocks.
// Every record is either passed on by add, or counted by a method called skip.
type sink struct {
	*job
	ctx      context.Context
	file     *input.File
	format   string
	unit     string // what the file numbers, if not lines
	handles  bool   // it names accounts by handle
	shortRow bool   // the current row has fewer cells than the header

	storer *storer
	block  []record
	text   strings.Builder // backs the IDs of a block, to spare an allocation each

	read     int
	added    bool // some record has been passed on
	warnings []string
	tallies
}

// adopt notes what a mapping that is put to use implies for the file.
func (s *sink) adopt(m *mapping) {
	if s.opts.NoUsers {
		return
	}
	s.handles = s.handles || m.has(userColumn) && (m.handles || m.dialect.edges)
	if !m.guessedUser || !m.has(userColumn) {
		return
	}
	warning := s.file.Path + ": author_id was taken for the retweeter, as in X's API; " +
		"if it is who posted the original, name it as author_id in Options.Columns"
	if !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// newRecord returns an empty record in the block's next place, where add will keep it.
func (s *sink) newRecord(line int) *record {
	s.block = append(s.block, record{line: line})
	last := len(s.block) - 1
	rec := &s.block[last]
	s.block = s.block[:last]
	return rec
}

// add keeps the record that newRecord returned last.
func (s *sink) add() error {
	s.block, s.added = s.block[:len(s.block)+1], true
	return s.count()
}

// skip counts a record that is dropped without a look at its times.
func (s *sink) skip(f finding, line int) error {
	s.note(f, line)
	return s.count()
}

// skipTopic counts a record whose topic cell names none of the topics.
func (s *sink) skipTopic(name []byte, line int) error {
	why := otherTopic
	switch set := s.topics; {
	case set.mode == fromFiles:
		why = emptyTopic
	case set.list[0].TrendTime.IsZero():
		why = notTheTopic
	}
	if t := s.note(why, line); t != nil {
		t.detail = input.Quote(string(name))
	}
	return s.count()
}

// skipBroken counts a broken record, if that is allowed, and otherwise returns its fault.
// A time that only needs an option is not broken: skipping those would bias the rest.
func (s *sink) skipBroken(fault error, line int) error {
	if errors.Is(fault, table.ErrAmbiguous) {
		return fault
	}
	if !s.opts.SkipBad {
		return fmt.Errorf("%w; to go past broken records, set Options.SkipBad", fault)
	}
	if t := s.note(broken, line); t != nil {
		if located, ok := errors.AsType[*input.Error](fault); ok {
			fault = located.Err
		}
		t.detail, _, _ = strings.Cut(fault.Error(), "; mend")
	}
	return s.count()
}

// skipLines counts the lines of a table that were no rows.
func (s *sink) skipLines(f finding, lines table.Lines) {
	s.tallies[f] = tally{count: lines.Count, line: lines.First}
	s.read += lines.Count
}

func (s *sink) count() error {
	s.read++
	if s.read%blockSize != 0 {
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

// keep returns b as a string.
func (s *sink) keep(b []byte) string {
	if s.text.Cap()-s.text.Len() < len(b) {
		s.text.Reset()
		s.text.Grow(64 << 10)
	}
	s.text.Write(b)
	return s.text.String()[s.text.Len()-len(b):]
}

// flush hands the records held back to the storer, and takes an empty block.
func (s *sink) flush() error {
	s.topics.nameUnnamed(&s.report)
	s.storer.full <- s.block
	s.block = <-s.storer.empty
	return s.ctx.Err()
}
