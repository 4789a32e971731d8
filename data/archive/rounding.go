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

// identifiers is how many IDs a record has: those of its two posts, and then its links.
const identifiers = sides + links

func (r *record) identifier(i int) *identifier {
	if i < sides {
		return &r.posts[i].identifier
	}
	return &r.links[i-sides]
}

func countZeros(block []record, which int) zeroCount {
	var z zeroCount
	seen, run := map[string]bool{}, 0
	for i := range block {
		id := block[i].identifier(which).id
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
func markRounded(block []record, judges *[identifiers]roundingJudge) {
	var counts [identifiers]zeroCount
	for which := range counts {
		z := countZeros(block, which)
		if z.long > 0 && !z.nearlyAllSuspect() {
			judges[which].exact = true
		}
		counts[which] = z
	}
	for which, z := range counts {
		judge := &judges[which]
		switch {
		case z.nearlyAllSuspect() && !judge.exact:
			// One much retweeted post, or its author, can fill a column. If
			// a column of posts is exact, its zeros are chance.
			byChance := z.distinct < 3 && (judges[retweet].exact || judges[original].exact)
			judge.rounded = judge.rounded || !byChance
		case z.partlyRounded():
			judge.rounded = true
		}
		if !judge.rounded {
			continue
		}
		for i := range block {
			if id := block[i].identifier(which); looksRounded(id.id) {
				*id = identifier{rounded: true}
			}
		}
	}
}
