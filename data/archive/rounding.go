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
	exact   bool // some block had long IDs that were not rounded
}

// A zeroCount describes the long IDs of one column in one block. A suspect is
// one with only zeros after its 15th digit.
type zeroCount struct {
	long, suspects int
	distinct       int // among the suspects
	longestRun     int // the most zeros in distinct suspects with no exact ID between them
}

func (z zeroCount) nearlyAllSuspect() bool { return z.long > 0 && 5*z.suspects >= 4*z.long }

// partlyRounded reports whether there are more suspects than chance explains, as
// where a rounded file was joined to an exact one.
func (z zeroCount) partlyRounded() bool {
	const unlikelyRun, many = 15, 20
	return z.longestRun >= unlikelyRun || z.distinct >= many && 5*z.suspects >= 2*z.long
}

func looksRounded(id string) bool {
	if len(id) <= exactDigits || id[len(id)-1] != '0' {
		return false
	}
	return strings.TrimRight(id[exactDigits:], "0") == "" && digits.Only(id)
}

func countZeros(block []record, side int) zeroCount {
	var z zeroCount
	seen, run := map[string]bool{}, 0
	for i := range block {
		id := block[i].posts[side].id
		if len(id) <= exactDigits+1 || id[0] > '9' { // one final zero says too little
			continue
		}
		z.long++
		if !looksRounded(id) {
			run = 0
			continue
		}
		z.suspects++
		if !seen[id] {
			seen[id] = true
			run += len(id) - exactDigits
			z.longestRun = max(z.longestRun, run)
		}
	}
	z.distinct = len(seen)
	return z
}

// markRounded removes the rounded IDs from a block of records.
func markRounded(block []record, judges *[2]roundingJudge) {
	counts := [2]zeroCount{countZeros(block, retweet), countZeros(block, original)}
	for side, z := range counts {
		if z.long > 0 && !z.nearlyAllSuspect() {
			judges[side].exact = true
		}
	}
	for side, z := range counts {
		judge, other := &judges[side], &judges[1-side]
		switch {
		case z.nearlyAllSuspect() && !judge.exact:
			// One much retweeted post can fill the column of originals. If
			// the other column is exact, its zeros are chance.
			byChance := z.distinct < 3 && other.exact
			judge.rounded = judge.rounded || !byChance
		case z.partlyRounded():
			judge.rounded = true
		}
		if !judge.rounded {
			continue
		}
		for i := range block {
			if p := &block[i].posts[side]; looksRounded(p.id) {
				p.id, p.number, p.rounded = "", 0, true
			}
		}
	}
}
