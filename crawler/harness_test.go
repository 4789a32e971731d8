package crawler_test

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/bluesky"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/crawler/x"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

const (
	day    = 24 * time.Hour
	window = crawler.DefaultWindow
	plenty = 100_000 * crawler.Dollar
)

var start = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

// A rig is a crawler wired to a stand-in. The crawler runs as it does for real,
// with its goroutines, timers and timeouts, on the fake clock of synctest.
type rig struct {
	*testing.T
	world  *standin.World
	config crawler.Config
	tally  func() standin.Tally
	// id, user, author and parent give what a retweet's row ought to hold.
	id, user, author, parent func(*standin.Post) string
	// transport leads to the stand-in.
	transport *http.Transport
	// wrap, if set, stands between the two.
	wrap func(http.Handler) http.Handler
	// snapshot, if set, spares opening the dataset for each topic.
	snapshot *data.Dataset
}

// simulate runs a test from start, in a world whose topics trend over length.
func simulate(t *testing.T, topics, posts, retweets int, length time.Duration, test func(*rig)) {
	world := standin.NewWorld(standin.Spec{
		Seed: 7, Start: start, Length: length, Topics: topics, Posts: posts, Retweets: retweets, R: 2,
	})
	dir := testenv.QuickDir(t)
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(start))
		test(&rig{T: t, world: world, config: crawler.Config{Dir: dir, PollFor: length}})
	})
}

// long marks a parallel test that simulates too much for -short.
func long(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates days of crawling")
	}
	t.Parallel()
}

// small simulates two topics that trend in the first three hours.
func small(t *testing.T, test func(*rig)) { simulate(t, 2, 40, 1200, 3*time.Hour, test) }

func (r *rig) serve(handler http.Handler) {
	if r.wrap != nil {
		handler = r.wrap(handler)
	}
	transport, stop := standin.Pipe(handler)
	r.Cleanup(stop)
	r.transport = transport
}

func (r *rig) onX(options standin.XOptions) {
	server := standin.NewX(r.world, options)
	r.serve(server)
	r.tally, r.id = server.Tally, func(p *standin.Post) string { return fmt.Sprint(p.ID) }
	r.wantUsers(func(p *standin.Post) string { return p.User })
	r.parent = nobody
	if options.NewNames {
		r.user = nobody // X would charge for the retweeter
	}
	r.config.Budget = plenty
	r.useX(x.Config{})
}

func nobody(*standin.Post) string { return "" }

// wantUsers makes the rig expect rows to name accounts by these ids.
func (r *rig) wantUsers(account func(*standin.Post) string) {
	r.user = account
	r.author = func(p *standin.Post) string { return account(p.Original) }
}

func (r *rig) useX(config x.Config) {
	config.Token, config.URL, config.Transport = standin.Token, standin.PipeURL, r.transport
	source, err := x.New(config)
	r.must(err)
	r.config.Source = source
}

func (r *rig) onBluesky(options standin.Options) {
	server := standin.NewBluesky(r.world, options)
	r.serve(server)
	r.tally, r.id = server.Tally, (*standin.Post).URI
	r.wantUsers((*standin.Post).DID)
	r.parent = func(p *standin.Post) string { return r.id(cmp.Or(p.Via, p.Original)) }
	source, err := bluesky.New(bluesky.Config{URL: standin.PipeURL, IndexURL: standin.PipeURL, Transport: r.transport})
	r.must(err)
	r.config.Source = source
}

// name makes the rig collect one topic by name, without polls.
func (r *rig) name(t *standin.Topic) {
	r.config.NoPoll = true
	r.config.Topics = append(r.config.Topics, crawler.NamedTopic{Name: t.Name, TrendTime: t.Trend()})
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// run crawls to the end, and checks that the stand-in rejected nothing.
func (r *rig) run() crawler.Result {
	r.Helper()
	result, err := crawler.Run(r.Context(), r.config)
	r.must(err)
	for _, request := range r.tally().Rejected {
		if !strings.Contains(request, "tweet.fields]") { // the way to learn which names X wants
			r.Errorf("rejected: %s", request)
		}
	}
	return result
}

func (r *rig) status(name string) crawler.TopicStatus {
	r.Helper()
	s, err := crawler.ReadStatus(r.config.Dir)
	r.must(err)
	i := slices.IndexFunc(s.Topics, func(t crawler.TopicStatus) bool { return t.Topic == name })
	if i < 0 {
		r.Fatalf("no topic %q in %+v", name, s.Topics)
	}
	return s.Topics[i]
}

func (r *rig) stored(name string) (data.Topic, []data.Retweet) {
	r.Helper()
	d := r.snapshot
	if d == nil {
		var err error
		d, err = data.Open(r.config.Dir)
		r.must(err)
	}
	i := slices.IndexFunc(d.Topics(), func(t data.Topic) bool { return t.Name == name })
	if i < 0 {
		r.Fatalf("no topic %q", name)
	}
	rows, err := d.Retweets(r.Context(), i)
	r.must(err)
	return d.Topics()[i], rows
}

// expect checks that a topic's rows are exactly the world's retweets that keep accepts.
func (r *rig) expect(t *standin.Topic, keep func(*standin.Post) bool) int {
	r.Helper()
	_, got := r.stored(t.Name)
	var want []data.Retweet
	for _, p := range t.Retweets {
		if keep(p) {
			want = append(want, data.Retweet{
				ID: r.id(p), Time: p.Time, UserID: r.user(p),
				OriginalID: r.id(p.Original), OriginalTime: p.Original.Time, AuthorID: r.author(p), ParentID: r.parent(p),
			})
		}
	}
	byID := func(a, b data.Retweet) int { return strings.Compare(a.ID, b.ID) }
	slices.SortFunc(got, byID)
	slices.SortFunc(want, byID)
	if !slices.Equal(got, want) {
		r.Errorf("%s: the %d stored retweets are not the server's %d", t.Name, len(got), len(want))
	}
	return len(got)
}

// expectWindow checks that a topic is done, with all of its window and no more.
func (r *rig) expectWindow(t *standin.Topic) int {
	r.Helper()
	topic, _ := r.stored(t.Name)
	whole := around(topic.TrendTime)
	if !slices.Equal(topic.Watched, []data.Interval{whole}) || r.status(t.Name).State != crawler.Done {
		r.Errorf("%s: watched %v, status %+v; want all of %v", t.Name, topic.Watched, r.status(t.Name), whole)
	}
	return r.expect(t, within(whole))
}

func around(trend time.Time) data.Interval {
	return data.Interval{Start: trend.Add(-window), End: trend.Add(window)}
}

func within(intervals ...data.Interval) func(*standin.Post) bool {
	return func(p *standin.Post) bool {
		return slices.ContainsFunc(intervals, func(v data.Interval) bool { return v.Contains(time.UnixMilli(p.Time)) })
	}
}

func isSearch(r *http.Request) bool { return strings.Contains(r.URL.Path, "/search/") }
func isPoll(r *http.Request) bool   { return strings.Contains(strings.ToLower(r.URL.Path), "trends") }

// when gives a fault to the requests that match.
func when(fault standin.Fault, match func(*http.Request) bool) standin.XOptions {
	return standin.XOptions{Options: standin.Options{Script: func(r *http.Request) standin.Fault {
		if match(r) {
			return fault
		}
		return standin.NoFault
	}}}
}

func (r *rig) wantWarning(result crawler.Result, text string) {
	r.Helper()
	if !slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, text) }) {
		r.Errorf("no warning has %q: %q", text, result.Warnings)
	}
}

func (r *rig) wantError(text string) {
	r.Helper()
	_, err := crawler.Run(r.Context(), r.config)
	if err == nil || !strings.Contains(err.Error(), text) {
		r.Fatalf("got error %v, want one with %q", err, text)
	}
}

func (r *rig) billed() crawler.Money { return crawler.Money(r.tally().Millis) * crawler.Dollar / 1000 }
