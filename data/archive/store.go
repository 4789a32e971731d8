package archive

import (
	"fmt"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// blocksInFlight is how far reading may run ahead of storing.
const blocksInFlight = 4

// A storer chooses the times of one file's records and adds them to the batch,
// in order, on a goroutine of its own.
type storer struct {
	full, empty chan []record
	done        chan error

	batch    *data.Batch
	path     string
	rounding [2]roundingJudge
	hasClock [2]bool // some stated time has a time of day

	kept int
	tallies
}

// startStorer returns a running storer, which calls stop if it fails.
func startStorer(batch *data.Batch, path string, stop func()) *storer {
	s := &storer{
		batch: batch,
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
		times, ok := s.chooseTimes(r)
		if !ok {
			continue
		}
		s.kept++
		row := data.Retweet{
			ID:           r.posts[retweet].id,
			OriginalID:   r.posts[original].id,
			Time:         times[retweet].ms,
			OriginalTime: times[original].ms,
		}
		for _, t := range r.topics {
			if err := s.batch.Add(t.Name, row); err != nil {
				return input.Errorf(s.path, r.line, "%w", err)
			}
			t.rows++
			if r.synthetic {
				t.Synthetic = true
			}
			for side, m := range times {
				t.grains[side].add(m)
			}
		}
	}
	return nil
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
// either post's does not, neither ID is trusted.
func (s *storer) chooseTimes(r *record) (times [2]moment, ok bool) {
	var fromID [2]int64
	var hasID [2]bool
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
		switch {
		case hasID[side] && conflict < 0:
			times[side] = moment{ms: fromID[side]}
		case p.unit != 0 && s.hasClock[side]:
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
