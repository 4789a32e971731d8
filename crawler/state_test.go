package crawler_test

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
)

// fixtureCrawl sets up the synthetic crawl that each folder of testdata holds in
// one version of the state. Its budget stopped it in the middle of a search by
// original post. That of version 2 has Config.NoUsers.
func (r *rig) fixtureCrawl() *standin.Topic {
	r.onX(standin.XOptions{KeywordBlind: start})
	return r.past()
}

// resumeFixture finishes the crawl, and checks that nothing is lost or bought twice.
func (r *rig) resumeFixture(topic *standin.Topic) crawler.Result {
	before := r.status(topic.Name)
	result := r.run()
	in := within(around(topic.Trend()))
	n := r.expect(topic, func(p *standin.Post) bool { return in(p) && in(p.Original) })
	if before.Retweets == 0 || r.tally().Posts > n-before.Retweets+20 || result.Spent != before.Cost+r.billed() {
		r.Errorf("from %+v to %+v, with %d posts billed", before, result.Status, r.tally().Posts)
	}
	return result
}

func TestVersion1StillResumes(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.must(os.CopyFS(r.config.Dir, os.DirFS("testdata/v1")))
		topic := r.fixtureCrawl()
		_, old := r.stored(topic.Name)
		isOld := func(p *standin.Post) bool {
			return slices.ContainsFunc(old, func(row data.Retweet) bool { return row.ID == r.id(p) })
		}
		unlessOld := func(account func(*standin.Post) string) func(*standin.Post) string {
			return func(p *standin.Post) string {
				if isOld(p) {
					return ""
				}
				return account(p)
			}
		}
		r.user, r.author = unlessOld(r.user), unlessOld(r.author)
		r.wantWarning(r.resumeFixture(topic), "begun by a release that stored no users")
		if again := r.run(); len(again.Warnings) > 0 {
			r.Errorf("the next run warns of %q", again.Warnings)
		}
	})
}

func TestVersion1CanGoOnWithoutUsers(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.must(os.CopyFS(r.config.Dir, os.DirFS("testdata/v1")))
		topic := r.fixtureCrawl()
		r.wantNoUsers()
		r.config.NoUsers = true
		r.resumeFixture(topic)
	})
}

func TestVersion2StillResumes(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.must(os.CopyFS(r.config.Dir, os.DirFS("testdata/v2")))
		topic := r.fixtureCrawl()
		r.wantError("was crawled with Config.NoUsers")
		r.wantNoUsers()
		r.config.NoUsers = true
		r.resumeFixture(topic)
	})
}

func TestForeignFoldersAreRefused(t *testing.T) {
	long(t)
	for state, says := range map[string]string{
		`{"version":3,"spent":"other"}`:    "upgrade tapdip",
		`{"version":1,"source":"bluesky"}`: "holds a crawl of bluesky",
		`{"version":1,"spent":-5}`:         "damaged",
	} {
		small(t, func(r *rig) {
			r.onX(standin.XOptions{})
			w, err := data.OpenWriter(r.config.Dir)
			r.must(err)
			change := data.Change{Checkpoints: map[string]json.RawMessage{"crawl": []byte(state)}}
			r.must(errors.Join(w.Commit(r.Context(), change), w.Close()))
			if r.wantError(says); r.tally().Requests > 0 {
				r.Error("it went on to make requests")
			}
		})
	}
}

func TestBlueskyResumesAnywhere(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		rng := rand.New(rand.NewPCG(1, 1))
		var interrupt atomic.Pointer[context.CancelFunc]
		var left atomic.Int64
		r.onBluesky(when(standin.NoFault, func(*http.Request) bool {
			if left.Add(-1) == 0 {
				(*interrupt.Load())()
			}
			return false
		}).Options)
		for runs := 0; ; runs++ {
			ctx, cancel := context.WithCancel(r.Context())
			interrupt.Store(&cancel)
			left.Store(3 + rng.Int64N(20))
			_, err := crawler.Run(ctx, r.config)
			if cancel(); err == nil && runs > 10 {
				break
			} else if !errors.Is(err, context.Canceled) {
				r.Fatalf("run %d: %v", runs, err)
			}
		}
		r.expectWindow(r.world.Topics[2])
		r.expectWindow(r.world.Topics[3])
	})
}

func TestBlueskyTopicsAreFeeds(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onBluesky(standin.Options{})
		r.name(r.world.Topics[2])
		r.wantError("is not a feed")
		link := "https://bsky.app" + standin.FeedLink(2)
		r.config.Topics[0].Name = link
		r.config.Topics = append(r.config.Topics, crawler.NamedTopic{Name: standin.FeedLink(99), TrendTime: start})
		result, err := crawler.Run(r.Context(), r.config)
		r.must(err)
		r.world.Topics[2].Name = link
		r.expectWindow(r.world.Topics[2])
		if s := result.Topics[1]; s.State != crawler.Failed || !strings.Contains(s.Problem, "UnknownFeed") {
			r.Errorf("%+v", s)
		}
	})
}
