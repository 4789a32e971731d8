package archive

import (
	"fmt"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/postid/aturi"
)

// blocksInFlight is how far reading may run ahead of storing.
const blocksInFlight = 4

// A storer chooses the times of one file's records and adds them to the batch,
// in order, on a goroutine of its own.
type storer struct {
	full, empty chan []record
	done        chan error

	job      *job
	path     string
	rounding [identifiers]roundingJudge
	hasClock [sides]bool // some stated time has a time of day
	origin   originCheck
	links    linkCheck

	kept        int
	first, last int64 // of the kept retweets, in Unix milliseconds
	tallies
}

// startStorer returns a running storer, which calls stop if it fails.
func startStorer(j *job, path string, stop func()) *storer {
	s := &storer{
		job:   j,
		path:  path,
		full:  make(chan []record, blocksInFlight),
		empty: make(chan []record, blocksInFlight+1),
		done:  make(chan error),
	}
	for range blocksInFlight {
		s.empty <- nil
	}
	go func() {
		var err error
		for block := range s.full {
			if err == nil {
				if err = s.store(block); err != nil {
					stop()
				}
			}
			s.empty <- block[:0]
		}
		s.done <- err
	}()
	return s
}

// finish waits until every block is stored.
func (s *storer) finish() error {
	close(s.full)
	return <-s.done
}

// store adds a block of records to the batch.
func (s *storer) store(block []record) error {
	markRounded(block, &s.rounding)
	for i := range block {
		for side := range s.hasClock {
			if unit := block[i].posts[side].unit; unit != 0 && unit != table.Day {
				s.hasClock[side] = true
			}
		}
	}
	for i := range block {
		r := &block[i]
		if times, ok := s.chooseTimes(r); ok {
			if err := s.keep(r, times); err != nil {
				return input.Errorf(s.path, r.line, "%w", err)
			}
		}
	}
	return nil
}

// keep adds a record to each of its topics.
func (s *storer) keep(r *record, times [sides]moment) error {
	row := data.Retweet{
		ID:           r.posts[retweet].id,
		OriginalID:   r.posts[original].id,
		Time:         times[retweet].ms,
		OriginalTime: times[original].ms,
		UserID:       r.links[user].id,
		AuthorID:     r.links[author].id,
		ParentID:     r.links[parent].id,
	}
	s.checkIDs(r, &row, times[retweet])
	if s.job.opts.NoUsers {
		row.ID, row.OriginalID = aturi.WithoutAccount(row.ID), aturi.WithoutAccount(row.OriginalID)
	}
	if s.kept == 0 {
		s.first, s.last = row.Time, row.Time
	}
	s.kept++
	s.first, s.last = min(s.first, row.Time), max(s.last, row.Time)
	for _, t := range r.topics {
		if err := t.add(s.job.batch, &row, times); err != nil {
			return err
		}
		if r.synthetic {
			t.Synthetic = true
		}
	}
	return nil
}

// checkIDs looks for signs that a row's IDs are not what they were taken for. It takes
// from the row a retweet ID that is another's, as the row would pass for a repeat.
func (s *storer) checkIDs(r *record, row *data.Retweet, at moment) {
	own, source := &r.posts[retweet], &r.posts[original]
	if own.number != 0 && own.unit == 0 && source.unit == 0 {
		s.origin.add(row.Time, r.topics[0])
	}
	timeIsStated := at.unit != 0
	if timeIsStated && row.ID != "" && s.job.firstUses.taken(topicID{topic: r.topics[0], id: row.ID}, at) {
		if t := s.note(takenID, r.line); t != nil {
			t.detail = input.Quote(row.ID)
		}
		row.ID = ""
	}
	if s.links.otherAuthor(row) {
		s.note(twoAuthors, r.line)
	}
}

// A moment is a time in Unix milliseconds, with its unit if it was stated and
// not taken from an ID.
type moment struct {
	ms   int64
	unit time.Duration
}

// chooseTimes chooses the times of a record, or counts it as dropped.
//
// An ID's time is used if it agrees with the stated one, as it is finer. If
// either post's does not, neither ID is trusted. What is left of a rounded ID
// serves only where no time is stated.
func (s *storer) chooseTimes(r *record) (times [sides]moment, ok bool) {
	var fromID [sides]int64
	var hasID [sides]bool
	conflict := -1 // the side whose ID disagrees with its time, if any
	for side := range r.posts {
		p := &r.posts[side]
		fromID[side], hasID[side] = idTime(p)
		if hasID[side] && p.unit != 0 && !agree(fromID[side], p) {
			conflict = side
		}
	}
	for side := range r.posts {
		p := &r.posts[side]
		timeIsStated := p.unit != 0 && s.hasClock[side]
		switch {
		case hasID[side] && conflict < 0 && (!p.rounded || !timeIsStated):
			times[side] = moment{ms: fromID[side]}
		case timeIsStated:
			times[side] = moment{ms: p.stated, unit: p.unit}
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
	if r.links[user].rounded || r.links[author].rounded || r.links[parent].rounded {
		s.note(roundedLink, r.line)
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
	return fmt.Sprintf("the ID %d says %s, the file %s", p.number, format(fromID), format(p.stated))
}
