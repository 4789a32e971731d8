package crawler_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/aturi"
)

// wantNoUsers makes the rig expect rows as Config.NoUsers leaves them.
func (r *rig) wantNoUsers() {
	id := r.id
	r.id = func(p *standin.Post) string { return aturi.WithoutAccount(id(p)) }
	r.wantUsers(nobody)
}

// brief simulates one topic with few retweets.
func brief(t *testing.T, test func(*rig)) { simulate(t, 1, 10, 200, 2*time.Hour, test) }

func TestUsersCostNothing(t *testing.T) {
	t.Parallel()
	brief(t, func(r *rig) {
		r.onX(standin.XOptions{})
		topic := r.past()
		result := r.run()
		n := r.expectWindow(topic)
		if want := (crawler.UserCounts{WithUser: n, WithAuthor: n}); n == 0 || result.UserCounts != want {
			r.Errorf("%d retweets have %+v", n, result.UserCounts)
		}
		const postPrice = 5 * crawler.Dollar / 1000
		if posts := crawler.Money(r.tally().Posts); r.billed() != posts*postPrice || len(result.Warnings) > 0 {
			r.Errorf("billed %v for %d posts; %q", r.billed(), posts, result.Warnings)
		}
	})
}

func TestNoUsersStoresNoAccountIDs(t *testing.T) {
	t.Parallel()
	for name, connect := range map[string]func(*rig){
		"x":       func(r *rig) { r.onX(standin.XOptions{}) },
		"bluesky": func(r *rig) { r.onBluesky(standin.Options{}) },
	} {
		t.Run(name, func(t *testing.T) {
			brief(t, func(r *rig) {
				connect(r)
				r.wantNoUsers()
				r.config.NoUsers = true
				r.runFor(3 * time.Hour)

				r.config.NoUsers = false
				requests := r.tally().Requests
				if r.wantError("was crawled with Config.NoUsers"); r.tally().Requests > requests {
					r.Error("it went on to make requests")
				}
				r.config.NoUsers = true
				result := r.run()
				if r.expectWindow(r.world.Topics[2]) == 0 || !result.NoUsers || len(result.Warnings) > 0 {
					r.Errorf("%+v", result)
				}
				r.wantNoDIDs()
			})
		})
	}
}

// wantNoDIDs looks for Bluesky's account ids in a finished crawl's rows and checkpoints.
func (r *rig) wantNoDIDs() {
	topic, rows := r.stored(r.world.Topics[2].Name)
	all, err := json.Marshal(rows)
	r.must(err)
	d, err := data.Open(r.config.Dir)
	r.must(err)
	for _, key := range []string{"crawl", "crawl/topic/" + topic.Name, "crawl/originals/0/" + topic.Name} {
		all = append(all, d.Checkpoint(key)...)
	}
	if bytes.Contains(all, []byte("did:")) {
		r.Error("the folder holds a DID")
	}
}

func TestXCanStopStoringUsers(t *testing.T) {
	t.Parallel()
	brief(t, func(r *rig) {
		r.onX(standin.XOptions{})
		r.runFor(3 * time.Hour)
		before := r.status(r.world.Topics[2].Name)
		r.config.NoUsers = true
		result := r.run()
		r.wantWarning(result, "keep theirs")
		if before.WithUser == 0 || result.UserCounts != before.UserCounts || result.Retweets <= before.Retweets {
			r.Errorf("from %+v to %+v", before, result.Status)
		}
	})
}

func TestBlueskyCannotChangeItsIDsMidway(t *testing.T) {
	t.Parallel()
	brief(t, func(r *rig) {
		r.onBluesky(standin.Options{})
		r.runFor(3 * time.Hour)
		r.config.NoUsers = true
		r.wantError("already holds account ids")
		r.config.NoUsers = false
		r.run()
		r.expectWindow(r.world.Topics[2])
	})
}

func TestStatusOfImportedTopics(t *testing.T) {
	r := &rig{T: t, config: crawler.Config{Dir: t.TempDir()}}
	gaps := []data.Interval{{Start: start, End: start.Add(time.Hour)}}
	w, err := data.OpenWriter(r.config.Dir)
	r.must(err)
	r.must(w.Commit(t.Context(), data.Change{
		Topic:    &data.Topic{Name: "a", Gaps: gaps},
		Retweets: []data.Retweet{{ID: "1", UserID: "u", AuthorID: "v"}, {ID: "2", UserID: "w", ParentID: "1"}, {ID: "3"}},
	}))
	r.must(w.Close())
	s := r.status("a")
	text, err := json.Marshal(s)
	r.must(err)
	want := crawler.UserCounts{WithUser: 2, WithAuthor: 1, WithParent: 1}
	if s.UserCounts != want || !slices.Equal(s.Gaps, gaps) || !strings.Contains(string(text), `"trend_time":null`) {
		t.Errorf("%s", text)
	}
}
