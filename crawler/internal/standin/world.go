// Package standin simulates X and Bluesky, for the demo and the tests. Its
// servers reject what the real ones are documented to reject, and can be told
// to misbehave as those have been reported to. All its data is synthetic.
package standin

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

// users is how many accounts post in a world with no network.
const users = 500

// The law of delays before a topic trends: log-normal, in hours.
const (
	medianDelay = 1.5
	delaySigma  = 1.4
)

// A Spec describes a world.
type Spec struct {
	Seed  uint64
	Start time.Time
	// Topics begin to trend evenly over Length, on whole five minutes from Start.
	// Two more are trending from before Start, one of them for ever.
	Topics int
	Length time.Duration
	// Posts and Retweets are a topic's, on average.
	Posts, Retweets int
	// R is how much faster retweets come once a topic trends.
	R float64
	// Anonymous leaves every post without a user. Only X can serve such a world.
	Anonymous bool
}

// A World is everything that is ever posted.
type World struct {
	Topics []*Topic
	posts  map[int64]*Post
}

// A Topic has its posts and its retweets, each in order of time.
type Topic struct {
	Name string
	// Spells are when it is in the trends. It drops out once and returns.
	Spells   []data.Interval
	Posts    []*Post
	Retweets []*Post
	// Cooling means that it is past its peak when Bluesky first lists it.
	Cooling bool
}

// A Post is an original, with its retweets in order, or a retweet of one.
type Post struct {
	ID       int64
	Time     int64  // Unix milliseconds
	User     string // the account that made it
	Original *Post
	Retweets []*Post
	// Via is the retweet through which this one was made, or nil. Only Bluesky tells it.
	Via *Post
}

// Trend returns when the topic first trends.
func (t *Topic) Trend() time.Time { return t.Spells[0].Start }

// names need every kind of quoting.
var names = []string{
	"#SolarEclipse", "Harbour Bridge", "#ReadingWeek", "Salt AND Pepper", "$ACME", "#桜まつり",
	"Rain OR Shine", "#كأس_القرية", `The "Big" Match`, "#Fête", "-10 Degrees", "Re: Budget (Draft)",
	"#NightMarket", "Comet Watch", "#OpenLibrary", "Marathon Day", "#FirstSnow", "Tram Strike",
	"#ChessFinal", "Whale Rescue", "#GardenBirds", "Power Cut", "#JazzNight", "Moon Landing",
}

// NewWorld generates a world with no network behind it: each retweet's delay is
// drawn on its own.
func NewWorld(spec Spec) *World {
	rng := rand.New(rand.NewPCG(spec.Seed, 0x7a9d1b))
	// Users have their own stream, so that they do not change any time or ID.
	userRNG := rand.New(rand.NewPCG(spec.Seed, 0x75736572))
	user := func() string {
		if spec.Anonymous {
			return ""
		}
		return fmt.Sprint(1 + userRNG.IntN(users))
	}
	w := newWorld(spec, func(post poster) { postIndependently(post, spec, rng, user) })
	w.drawVias(rand.New(rand.NewPCG(spec.Seed, 0x766961)))
	return w
}

// drawVias has some retweets come through an earlier one of the same post.
func (w *World) drawVias(rng *rand.Rand) {
	const share = 0.4
	for _, t := range w.Topics {
		for _, p := range t.Posts {
			for i, retweet := range p.Retweets {
				if i > 0 && rng.Float64() < share {
					retweet.Via = p.Retweets[rng.IntN(i)]
				}
			}
		}
	}
}

// NewCascadeWorld makes a world of the topics that play returns, each shifted in
// time so that it trends when spec says. A user's id is the number of its node.
// Only the Start, Topics and Length of spec count.
func NewCascadeWorld(spec Spec, play func() cascades.Topic) *World {
	return newWorld(spec, func(post poster) {
		topic := play()
		made := make([]*Post, len(topic.Acts))
		for i, act := range topic.Acts {
			// An original is its own act.Post, which is still nil here.
			made[i] = post(act.Hour-topic.TrendHour, fmt.Sprint(act.Node), made[act.Post])
			if act.Parent >= 0 && act.Parent != act.Post {
				made[i].Via = made[act.Parent]
			}
		}
	})
}

// A poster adds a post to a topic, some hours after its trend. With an original,
// the post is a retweet of that.
type poster func(hours float64, user string, original *Post) *Post

// newWorld names and schedules the topics, and has fill make each one's posts.
func newWorld(spec Spec, fill func(poster)) *World {
	w := &World{posts: map[int64]*Post{}}
	for i := range spec.Topics + 2 {
		t := &Topic{Name: names[i%len(names)]}
		if round := i / len(names); round > 0 {
			t.Name += fmt.Sprint(round + 1)
		}
		trend := spec.Start.Add(-5 * time.Hour)
		if i >= 2 {
			trend = spec.Start.Add((spec.Length * time.Duration(i-1) / time.Duration(spec.Topics+1)).Truncate(5 * time.Minute))
		}
		t.Spells = []data.Interval{
			{Start: trend, End: trend.Add(8 * time.Hour)},
			{Start: trend.Add(30 * time.Hour), End: trend.Add(31 * time.Hour)},
		}
		if i == 0 {
			t.Spells[0].End = trend.AddDate(100, 0, 0)
		}
		w.add(t, fill)
	}
	return w
}

// add adds a topic, with the posts that fill makes.
func (w *World) add(t *Topic, fill func(poster)) {
	const serialsPerTopic = 1 << 14
	serial := int64(len(w.Topics)) * serialsPerTopic
	fill(func(hours float64, user string, original *Post) *Post {
		ms := t.Trend().UnixMilli() + int64(math.Floor(hours*3600e3))
		serial++
		p := &Post{ID: snowflake.New(ms, serial), Time: ms, User: user, Original: original}
		if original == nil {
			t.Posts = append(t.Posts, p)
			w.posts[p.ID] = p
		} else {
			t.Retweets = append(t.Retweets, p)
			original.Retweets = append(original.Retweets, p)
		}
		return p
	})
	for _, p := range t.Posts {
		slices.SortFunc(p.Retweets, byID)
	}
	slices.SortFunc(t.Posts, byID)
	slices.SortFunc(t.Retweets, byID)
	w.Topics = append(w.Topics, t)
}

// postIndependently gives a topic steady posting from four days before its trend to
// four after, and a burst at the trend. Delays run on a clock that then speeds up.
func postIndependently(post poster, spec Spec, rng *rand.Rand, user func() string) {
	for range spec.Posts {
		made := 192*rng.Float64() - 96
		if rng.Float64() < 0.3 {
			made = 6 * rng.ExpFloat64()
		}
		p := post(made, user(), nil)
		if made > 0 { // from here on, made and at are on the clock that speeds up
			made *= spec.R
		}
		popularity := math.Exp(rng.NormFloat64() - 0.5) // its mean is 1
		for range int(popularity*float64(spec.Retweets)/float64(spec.Posts) + rng.Float64()) {
			at := made + medianDelay*math.Exp(delaySigma*rng.NormFloat64())
			if at > 0 {
				at /= spec.R
			}
			post(at, user(), p)
		}
	}
}

func byID(a, b *Post) int { return cmp.Compare(a.ID, b.ID) }

// Between returns those of posts, which are in order, from start up to end.
func Between(posts []*Post, start, end time.Time) []*Post {
	index := func(t time.Time) int {
		return sort.Search(len(posts), func(i int) bool { return posts[i].Time >= t.UnixMilli() })
	}
	return posts[index(start):max(index(start), index(end))]
}

// retweetsAt returns the retweets that a post has had by now.
func (p *Post) retweetsAt(now time.Time) []*Post { return Between(p.Retweets, time.Time{}, now) }

// trending returns the indexes of at most limit topics that are trending, the
// newest first.
func (w *World) trending(now time.Time, limit int) []int {
	var found []int
	for i, t := range slices.Backward(w.Topics) {
		if len(found) < limit && slices.ContainsFunc(t.Spells, func(s data.Interval) bool { return s.Contains(now) }) {
			found = append(found, i)
		}
	}
	return found
}

// newestFirst returns up to n of posts that are older than the ID before, and
// whether any are left after them.
func newestFirst(posts []*Post, before int64, n int) (page []*Post, more bool) {
	end := sort.Search(len(posts), func(i int) bool { return posts[i].ID >= before })
	page = slices.Clone(posts[max(0, end-n):end])
	slices.Reverse(page)
	return page, end > n
}

func (p *Post) id() string { return fmt.Sprint(p.ID) }

func (p *Post) stamp() string { return time.UnixMilli(p.Time).UTC().Format("2006-01-02T15:04:05.000Z") }
