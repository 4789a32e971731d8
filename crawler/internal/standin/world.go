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
)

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
}

// A Post is an original, with its retweets in order, or a retweet of one.
type Post struct {
	ID       int64
	Time     int64 // Unix milliseconds
	Original *Post
	Retweets []*Post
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

// NewWorld generates a world.
func NewWorld(spec Spec) *World {
	w := &World{posts: map[int64]*Post{}}
	rng := rand.New(rand.NewPCG(spec.Seed, 0x7a9d1b))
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
		w.fill(t, spec, rng)
		w.Topics = append(w.Topics, t)
	}
	return w
}

// fill gives a topic steady posting from four days before its trend to four
// after, and a burst at the trend. Delays run on a clock that then speeds up.
func (w *World) fill(t *Topic, spec Spec, rng *rand.Rand) {
	var serial int64
	post := func(hours float64, original *Post) *Post {
		ms := t.Trend().UnixMilli() + int64(math.Floor(hours*3600e3))
		serial++
		return &Post{ID: snowflake.New(ms, int64(len(w.Topics))<<14+serial), Time: ms, Original: original}
	}
	for range spec.Posts {
		made := 192*rng.Float64() - 96
		if rng.Float64() < 0.3 {
			made = 6 * rng.ExpFloat64()
		}
		p := post(made, nil)
		if made > 0 { // from here on, made and at are on the clock that speeds up
			made *= spec.R
		}
		popularity := math.Exp(rng.NormFloat64() - 0.5) // its mean is 1
		for range int(popularity*float64(spec.Retweets)/float64(spec.Posts) + rng.Float64()) {
			at := made + medianDelay*math.Exp(delaySigma*rng.NormFloat64())
			if at > 0 {
				at /= spec.R
			}
			p.Retweets = append(p.Retweets, post(at, p))
		}
		slices.SortFunc(p.Retweets, byID)
		t.Posts = append(t.Posts, p)
		t.Retweets = append(t.Retweets, p.Retweets...)
		w.posts[p.ID] = p
	}
	slices.SortFunc(t.Posts, byID)
	slices.SortFunc(t.Retweets, byID)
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
