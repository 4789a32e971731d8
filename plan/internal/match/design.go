package match

import (
	"math"
	"slices"
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/graph"
)

const (
	maxPosts             = 10_000 // in a simulated topic
	maxPostsPerRetweeted = 20
	watchSlices          = 48 // in which a partly watched topic is seen, evenly
)

// A design says how the simulated topics begin, and how they are observed.
type design struct {
	like *fit.TypicalTopic
	// posts is the mean number made in each interval of like.PostHours, whether
	// or not they are retweeted.
	posts []float64
	// wanted is the number of each interval that should be retweeted, and most
	// the number that may be made for that.
	wanted, most float64
	// fittedShare of the retweets go to the clock fit. It hardly needs more, as
	// the retweets of one post tell much the same.
	fittedShare float64
}

func newDesign(like *fit.TypicalTopic, g *graph.Graph) design {
	intervals := len(like.PostHours) - 1
	// Posts beyond a third of the nodes would leave few users to retweet them.
	most := min(float64(g.Nodes())/3, maxPosts) / float64(intervals)
	wanted := min(like.Posts/float64(intervals), most)
	return design{
		like:        like,
		posts:       slices.Repeat([]float64{wanted}, intervals),
		wanted:      wanted,
		most:        min(most, maxPostsPerRetweeted*wanted),
		fittedShare: 1,
	}
}

// adjust makes more posts where too few were retweeted, and fewer where too many
// were. It also has about so many retweets of each topic fitted.
func (d *design) adjust(seen tally, fittedRetweets float64) {
	for i, retweeted := range seen.retweeted {
		d.posts[i] = min(d.posts[i]*d.wanted/max(retweeted, d.wanted/4), d.most)
	}
	d.fittedShare = min(fittedRetweets/max(seen.retweets, 1), 1)
}

// watched returns the spans in which retweets are seen, up to an hour.
func (d *design) watched(until float64) []fit.Span {
	parts := watchSlices
	if d.like.WatchedShare == 1 {
		parts = 1
	}
	period := (d.like.ToHour - d.like.FromHour) / float64(parts)
	var spans []fit.Span
	for i := range parts {
		from := d.like.FromHour + float64(i)*period
		to := min(from+d.like.WatchedShare*period, until)
		if from < to {
			spans = append(spans, fit.Span{From: d.recorded(from), To: d.recorded(to)})
		}
	}
	return spans
}

func (d *design) resolution() time.Duration {
	return max(time.Duration(d.like.ResolutionSeconds*float64(time.Second)), time.Millisecond)
}

// recorded returns an hour as the data would have it: rounded down to the resolution.
func (d *design) recorded(hour float64) time.Duration {
	tick := d.resolution()
	return time.Duration(math.Floor(hour*float64(time.Hour)/float64(tick))) * tick
}
