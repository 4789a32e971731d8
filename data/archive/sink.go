package archive

import (
	"context"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/input"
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
	number  uint64 // the same, if it is a number of up to 19 digits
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

// A sink takes the records of one file, and passes them on in blocks.
// Every record is either passed to add or counted by skip.
type sink struct {
	ctx    context.Context
	topics *topicSet
	opts   Options
	file   *input.File
	format string

	storer *storer
	block  []record
	text   strings.Builder // backs the IDs of a block, to spare an allocation each

	read int
	tallies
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
	s.storer.full <- s.block
	s.block = <-s.storer.empty
	return s.ctx.Err()
}
