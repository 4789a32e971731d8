package data

import (
	"hash/maphash"
	"math/bits"
	"time"
)

// A rowSet gathers a topic's rows from one input after another. It leaves out
// repeats, but takes from them the links that the kept row lacks.
//
// Rows with an ID are the same if their IDs are. For the rest, see [rowSet.matchNameless].
type rowSet struct {
	rows   []Retweet
	stored int // how many rows the set began with
	// gained has, for each of those rows, bit k set if it has gained link k.
	// It is nil until one has.
	gained []uint8
	// tolerance is how far the times of one retweet may differ between inputs, in ms.
	tolerance int64

	conflicts, lookalikes int // as in ImportResult

	// byID is a hash table, with linear probing, of row numbers plus one. It finds
	// or adds an ID in one probe sequence, where a map needs two.
	byID []int32
	// nameless lists the rows without an ID among rows[:namelessUpTo].
	nameless     map[namelessKey][]int
	namelessUpTo int
}

var idSeed = maphash.MakeSeed()

// newRowSet takes over stored, and appends to it.
func newRowSet(stored []Retweet, resolution time.Duration) *rowSet {
	// One archive has a time to the second, where another has it from the ID.
	tolerance := max(resolution, time.Second)
	return &rowSet{rows: stored, stored: len(stored), tolerance: tolerance.Milliseconds()}
}

// add takes the rows of one input, which may lie in the spare capacity of s.rows.
func (s *rowSet) add(input []Retweet) {
	s.reserve(len(s.rows) + len(input))
	repeats := s.matchNameless(input)
	for i := range input {
		r := &input[i]
		if r.ID != "" {
			slot := s.slotOf(r.ID)
			if *slot != 0 {
				s.absorb(int(*slot-1), r)
				continue
			}
			*slot = int32(len(s.rows) + 1)
		} else if kept, isRepeat := repeats[i]; isRepeat {
			s.absorb(kept, r)
			continue
		}
		s.rows = append(s.rows, *r)
	}
}

// reserve keeps byID at most half full with n rows in it.
func (s *rowSet) reserve(n int) {
	if 2*n <= len(s.byID) {
		return
	}
	s.byID = make([]int32, 1<<bits.Len(uint(2*n)))
	for i := range s.rows {
		if id := s.rows[i].ID; id != "" {
			*s.slotOf(id) = int32(i + 1)
		}
	}
}

// slotOf returns the slot of byID that holds an ID, or else the empty one where it belongs.
func (s *rowSet) slotOf(id string) *int32 {
	mask := uint64(len(s.byID) - 1)
	for at := maphash.String(idSeed, id); ; at++ {
		slot := &s.byID[at&mask]
		if *slot == 0 || s.rows[*slot-1].ID == id {
			return slot
		}
	}
}

// absorb gives row i the links that only its repeat has. If the two disagree it
// takes nothing, as they may not be the same retweet at all.
func (s *rowSet) absorb(i int, repeat *Retweet) {
	kept := &s.rows[i]
	if s.disagree(kept, repeat) {
		s.conflicts++
		return
	}
	offered := repeat.links()
	for k, link := range kept.links() {
		if *link != "" || *offered[k] == "" {
			continue
		}
		*link = *offered[k]
		if i < s.stored {
			if s.gained == nil {
				s.gained = make([]uint8, s.stored)
			}
			s.gained[i] |= 1 << k
		}
	}
}

func (s *rowSet) disagree(a, b *Retweet) bool {
	differ := func(x, y string) bool { return x != "" && y != "" && x != y }
	otherTime := max(a.Time-b.Time, b.Time-a.Time) > s.tolerance
	otherLinks := differ(a.UserID, b.UserID) || differ(a.AuthorID, b.AuthorID) || differ(a.ParentID, b.ParentID)
	return otherTime || otherLinks || differ(a.OriginalID, b.OriginalID)
}

// filled counts the stored rows that have gained a link.
func (s *rowSet) filled() int {
	n := 0
	for _, links := range s.gained {
		if links != 0 {
			n++
		}
	}
	return n
}
