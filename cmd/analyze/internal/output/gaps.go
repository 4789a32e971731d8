package output

import (
	"fmt"
	"io"

	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// listedGaps is how many gaps the terminal gets.
const listedGaps = 5

// A TopicGap is a gap with the name of its topic.
type TopicGap struct {
	Topic string
	findings.Gap
}

func appendGaps(list []TopicGap, topic string, gaps []findings.Gap) []TopicGap {
	for _, gap := range gaps {
		list = append(list, TopicGap{Topic: topic, Gap: gap})
	}
	return list
}

func listGaps(w io.Writer, gaps []TopicGap) {
	for _, gap := range gaps[:min(listedGaps, len(gaps))] {
		fmt.Fprintf(w, "Gap in %s: %s.\n", plain(gap.Topic), gap.Gap)
	}
	if more := len(gaps) - listedGaps; more > 0 {
		fmt.Fprintf(w, "And %s; --out or --json gives all.\n", words.Counted(more, "more gap"))
	}
}
