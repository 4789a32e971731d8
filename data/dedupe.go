package data

// A rowSet remembers a topic's rows, to tell new ones from repeats.
//
// Rows with an ID are the same if their IDs are. Equal rows without one may be
// different people's retweets in the same second, so they are kept as often as
// any one input has them.
type rowSet struct {
	ids      map[string]struct{}
	nameless map[Retweet]int
}

func newRowSet(rows []Retweet, room int) *rowSet {
	s := &rowSet{ids: make(map[string]struct{}, len(rows)+room), nameless: map[Retweet]int{}}
	for _, r := range rows {
		if r.ID != "" {
			s.ids[r.ID] = struct{}{}
		} else {
			s.nameless[r]++
		}
	}
	return s
}

// appendNew appends to dst the rows of one input that the set lacks, and
// remembers them.
func (s *rowSet) appendNew(dst, input []Retweet) []Retweet {
	inInput := map[Retweet]int{}
	for _, r := range input {
		if r.ID != "" {
			before := len(s.ids)
			if s.ids[r.ID] = struct{}{}; len(s.ids) > before {
				dst = append(dst, r)
			}
		} else if inInput[r]++; inInput[r] > s.nameless[r] {
			s.nameless[r]++
			dst = append(dst, r)
		}
	}
	return dst
}
