package data

import "slices"

// A namelessKey is what a row without a retweet ID shares with any repeat of it.
type namelessKey struct {
	originalID         string
	time, originalTime int64
}

func keyOf(r *Retweet) namelessKey {
	return namelessKey{originalID: r.OriginalID, time: r.Time, originalTime: r.OriginalTime}
}

// matchNameless maps the input's rows that have no ID, and are repeats, to the
// rows of the set that they repeat.
//
// Rows with one key may be different people's retweets in the same second. So
// within an input they are all distinct, and across inputs they pair off one to
// one, unless they name different users.
func (s *rowSet) matchNameless(input []Retweet) map[int]int {
	if len(s.rows) == 0 || !slices.ContainsFunc(input, func(r Retweet) bool { return r.ID == "" }) {
		return nil
	}
	s.indexNameless()
	candidates := map[namelessKey][]int{}
	for i := range input {
		if key := keyOf(&input[i]); input[i].ID == "" && len(s.nameless[key]) > 0 {
			candidates[key] = append(candidates[key], i)
		}
	}
	repeats := make(map[int]int, len(candidates))
	for key, incoming := range candidates {
		p := pairing{input: input, rows: s.rows, incoming: incoming, kept: slices.Clone(s.nameless[key]), pairs: repeats}
		p.pairAll()
		s.lookalikes += min(len(p.incoming), len(p.kept))
	}
	return repeats
}

// indexNameless brings s.nameless up to date. Most topics have one input, and never need it.
func (s *rowSet) indexNameless() {
	if s.nameless == nil {
		s.nameless = map[namelessKey][]int{}
	}
	for i := s.namelessUpTo; i < len(s.rows); i++ {
		if r := &s.rows[i]; r.ID == "" {
			s.nameless[keyOf(r)] = append(s.nameless[keyOf(r)], i)
		}
	}
	s.namelessUpTo = len(s.rows)
}

// A pairing matches the rows of an input to kept rows that have the same key.
type pairing struct {
	input, rows    []Retweet
	incoming, kept []int       // the unpaired rows of each
	pairs          map[int]int // from input to rows
}

// A likeness returns what two rows must share to be paired, and whether the
// row may be paired at all.
type likeness func(*Retweet) (shared [linkCount]string, eligible bool)

func byLinks(r *Retweet) ([linkCount]string, bool) {
	return [linkCount]string{r.UserID, r.AuthorID, r.ParentID}, true
}
func namedByLinks(r *Retweet) ([linkCount]string, bool) {
	links, _ := byLinks(r)
	return links, r.UserID != ""
}
func namedByUser(r *Retweet) ([linkCount]string, bool) {
	return [linkCount]string{r.UserID}, r.UserID != ""
}
func anyNamed(r *Retweet) ([linkCount]string, bool)   { return [linkCount]string{}, r.UserID != "" }
func anyUnnamed(r *Retweet) ([linkCount]string, bool) { return [linkCount]string{}, r.UserID == "" }
func anyRow(*Retweet) ([linkCount]string, bool)       { return [linkCount]string{}, true }

// pairAll pairs as many rows as can be, the most alike first. Rows that name
// their user choose before those that do not, which can pair with any.
func (p *pairing) pairAll() {
	p.pair(namedByLinks, namedByLinks)
	p.pair(namedByUser, namedByUser)
	p.pair(anyNamed, anyUnnamed)
	p.pair(byLinks, byLinks)
	p.pair(anyUnnamed, anyRow)
}

// pair matches, in order, the unpaired rows that are alike.
func (p *pairing) pair(ofIncoming, ofKept likeness) {
	if len(p.incoming) == 0 || len(p.kept) == 0 {
		return
	}
	waiting := map[[linkCount]string][]int{} // places in p.kept
	for place, row := range p.kept {
		if shared, eligible := ofKept(&p.rows[row]); eligible {
			waiting[shared] = append(waiting[shared], place)
		}
	}
	const taken = -1
	for place, row := range p.incoming {
		shared, eligible := ofIncoming(&p.input[row])
		if queue := waiting[shared]; eligible && len(queue) > 0 {
			p.pairs[row] = p.kept[queue[0]]
			p.incoming[place], p.kept[queue[0]] = taken, taken
			waiting[shared] = queue[1:]
		}
	}
	isTaken := func(row int) bool { return row == taken }
	p.incoming, p.kept = slices.DeleteFunc(p.incoming, isTaken), slices.DeleteFunc(p.kept, isTaken)
}
