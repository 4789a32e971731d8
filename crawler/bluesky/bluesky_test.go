package bluesky

import (
	"errors"
	"net/http"
	"net/url"
	"path"
	"slices"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
)

// fetch returns the page that a reply gives.
func fetch(t *testing.T, job crawler.Job, at step, status int, body string) (crawler.Page, error) {
	service := new(standin.Canned)
	service.Set(status, body)
	transport, stop := standin.Pipe(service)
	defer stop()
	s, err := New(Config{URL: standin.PipeURL, IndexURL: standin.PipeURL, Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	_, _ = s.Trends(t.Context(), nil)
	window := data.Interval{Start: time.Unix(17e8, 0), End: time.Unix(18e8, 0)}
	return s.Fetch(t.Context(), crawler.Request{
		Job: job, Query: "at://did:example:a/app.bsky.feed.generator/b", Span: window, Window: window,
		Originals: []crawler.Original{{ID: original, Time: 5, Retweets: 2}}, Cursor: []byte(`{"step":"` + at + `"}`),
	}, nil)
}

const (
	original = "at://did:example:b/app.bsky.feed.post/k"

	feed = `{"feed":[
 {"post":{"uri":"at://honest","record":{"createdAt":"2024-09-09T21:00:00.5+02:00"},
  "indexedAt":"2024-09-09T19:00:03Z","repostCount":3}},
 {"post":{"uri":"at://fast","record":{"createdAt":"2024-09-09T19:01:33Z"},"indexedAt":"2024-09-09T19:00:00Z"}},
 {"post":{"uri":"at://future","record":{"createdAt":"2025-01-01T00:00:00Z"},"indexedAt":"2024-09-09T19:00:00Z"}},
 {"post":{"uri":"at://garbled","record":{"createdAt":"yesterday"},"indexedAt":"2024-09-09T19:00:00Z"}},
 {"post":{"uri":"at://timeless"}}]}`
	backlinks = `{"total":2,"records":[{"did":"did:example:c","rkey":"3l3qo2vuowo2b"},
 {"did":"did:example:d","rkey":"self"}],"cursor":null}`
	vias = `{"items":[
 {"linkRecord":{"did":"did:example:c","rkey":"3l3qo2vuowo2b"},
  "otherSubject":"at://did:example:d/app.bsky.feed.repost/k"},
 {"linkRecord":{"did":"did:example:e","rkey":"3l3qo2vuowo2b"},"otherSubject":"did:example:d"}],"cursor":null}`
)

func TestTimesOfPosts(t *testing.T) {
	at := time.Date(2024, 9, 9, 19, 0, 0, 0, time.UTC).UnixMilli()
	want := []crawler.Original{
		{ID: "at://honest", Time: at + 500, Retweets: 3},
		{ID: "at://fast", Time: at},
		{ID: "at://future", Time: at},
		{ID: "at://garbled", Time: at},
	}
	page, err := fetch(t, crawler.FindOriginals, notBegun, 200, feed)
	if err != nil || !slices.Equal(page.Originals, want) || page.Next != nil {
		t.Errorf("%+v, %v", page, err)
	}
	page, err = fetch(t, crawler.FindOriginals, notBegun, 400, `{"error":"UnknownFeed"}`)
	if err != nil || page.Next != nil {
		t.Errorf("a retired feed gave %+v, %v", page, err)
	}
}

func TestTimesOfReposts(t *testing.T) {
	want := []data.Retweet{{
		ID: "at://did:example:c/app.bsky.feed.repost/3l3qo2vuowo2b", Time: 1725911162246,
		OriginalID: original, OriginalTime: 5,
		UserID: "did:example:c", AuthorID: "did:example:b",
	}}
	page, err := fetch(t, crawler.FindRetweets, readBlind, 200, backlinks)
	if err != nil || !slices.Equal(page.Retweets, want) || page.Untimed != 1 || page.Next != nil {
		t.Errorf("%+v, %v", page, err)
	}
}

func TestOnlyAnAddressIsAParent(t *testing.T) {
	page, err := fetch(t, crawler.FindRetweets, notBegun, 200, vias)
	if err != nil || len(page.Retweets) != 2 ||
		page.Retweets[0].ParentID != "at://did:example:d/app.bsky.feed.repost/k" || page.Retweets[1].ParentID != "" {
		t.Errorf("%+v, %v", page, err)
	}
}

// Release 1 could stop in the middle of a post's backlinks. Its cursor means nothing to the call for vias.
func TestAPostThatRelease1BeganStartsAgain(t *testing.T) {
	asked := make(chan *url.URL, 1)
	transport, stop := standin.Pipe(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { asked <- r.URL }))
	defer stop()
	s, err := New(Config{URL: standin.PipeURL, IndexURL: standin.PipeURL, Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	_, _ = s.Fetch(t.Context(), crawler.Request{
		Job: crawler.FindRetweets, Cursor: []byte(`{"original":1,"next":"abc","pages":1}`),
		Originals: []crawler.Original{{ID: "at://done", Retweets: 1}, {ID: original, Retweets: 200}},
	}, nil)
	u := <-asked
	if path.Base(u.Path) != getManyToMany || u.Query().Get("subject") != original || u.Query().Has("cursor") {
		t.Errorf("it asked for %s", u)
	}
}

// FuzzReply checks that no reply gives a panic, or rows that cannot be stored.
func FuzzReply(f *testing.F) {
	f.Add(uint8(0), feed)
	f.Add(uint8(3), backlinks)
	f.Add(uint8(0), vias)
	f.Add(uint8(0), `{"trends":[{"topic":"a","link":"/search?q=a","startedAt":"2024-09-09T19:00:00Z"}]}`)
	f.Fuzz(func(t *testing.T, status uint8, body string) {
		var batch data.Batch
		err := batch.SetTopic(data.Topic{Name: "a", TrendTime: time.Unix(17e8, 0)})
		for _, job := range []crawler.Job{crawler.FindOriginals, crawler.FindRetweets} {
			page, _ := fetch(t, job, []step{readVias, readRest}[status/3%2], []int{200, 400, 429}[status%3], body)
			for _, o := range page.Originals {
				page.Retweets = append(page.Retweets, data.Retweet{OriginalID: o.ID, OriginalTime: o.Time})
			}
			for _, r := range page.Retweets {
				err = errors.Join(err, batch.Add("a", r))
			}
		}
		if err != nil {
			t.Error(err)
		}
	})
}

// A poll knows a trend by its query when its headline changes.
func TestATrendsQueryIsItsFeedAlone(t *testing.T) {
	service := new(standin.Canned)
	service.Set(200, `{"trends":[{"topic":"a","link":"/profile/did:example:a/feed/b?rec=17"},
 {"topic":"c","link":"/search?q=c"}]}`)
	transport, stop := standin.Pipe(service)
	defer stop()
	s, err := New(Config{URL: standin.PipeURL, IndexURL: standin.PipeURL, Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	trends, err := s.Trends(t.Context(), nil)
	if err != nil || trends[0].Query != "/profile/did:example:a/feed/b" || trends[1].Query != "/search?q=c" {
		t.Errorf("%+v, %v", trends, err)
	}
}
