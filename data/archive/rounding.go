package archive

import (
	"strings"

	"github.com/tapdip/tapdip/internal/input/digits"
)

// A roundingJudge decides whether a column of IDs has been through a
// spreadsheet, which turns every digit after the 15th into a zero. About one
// real ID in 150 ends so by chance, so no single ID tells.
type roundingJudge struct {
	rounded bool // the verdict, which stands for the rest of the file
	exact   bool // some long ID was not rounded
}

// evidence describes the long IDs of one column in one block.
type evidence struct {
	long, suspects int
	distinct       int // among the suspects
	run            int // the most zeros in distinct suspects with no exact ID between them
}

func looksRounded(id string) bool {
	return len(id) > exactDigits && id[len(id)-1] == '0' && strings.TrimRight(id[exactDigits:], "0") == "" && digits.Only(id)
}

func gather(block []record, side int) evidence {
	var e evidence
	seen, run := map[string]bool{}, 0
	for i := range block {
		switch id := block[i].posts[side].id; {
		case len(id) <= exactDigits+1 || id[0] > '9': // one final zero says too little
		case looksRounded(id):
			e.long++
			if e.suspects++; !seen[id] {
				seen[id] = true
				run += len(id) - exactDigits
				e.run = max(e.run, run)
			}
		default:
			e.long++
			run = 0
		}
	}
	e.distinct = len(seen)
	return e
}

// markRounded removes the rounded IDs from a block of records.
func markRounded(block []record, judges *[2]roundingJudge) {
	found := [2]evidence{gather(block, retweet), gather(block, original)}
	nearlyAll := func(e evidence) bool { return e.long > 0 && 5*e.suspects >= 4*e.long }
	for side, e := range found {
		judges[side].exact = judges[side].exact || e.long > 0 && !nearlyAll(e)
	}
	for side, e := range found {
		j := &judges[side]
		switch {
		case nearlyAll(e) && !j.exact:
			// One much retweeted post can fill the column of originals. If
			// the other column is exact, its zeros are chance.
			j.rounded = j.rounded || e.distinct >= 3 || !judges[1-side].exact
		case e.run >= 15, e.distinct >= 20 && 5*e.suspects >= 2*e.long:
			j.rounded = true // part of the file was rounded, as where files were joined
		}
		for i := 0; j.rounded && i < len(block); i++ {
			if p := &block[i].posts[side]; looksRounded(p.id) {
				p.id, p.number, p.rounded = "", 0, true
			}
		}
	}
}
