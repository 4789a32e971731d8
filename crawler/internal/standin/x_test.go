package standin

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
)

func TestXRejectsWhatTheDocumentedServiceDoes(t *testing.T) {
	now := time.Date(2026, 3, 9, 0, 0, 0, 0, time.UTC)
	world := NewWorld(Spec{Start: now, Posts: 5, Retweets: 50, R: 1})
	x := NewX(world, XOptions{Options: Options{Now: func() time.Time { return now }}})
	status := func(path, token string) int {
		req, w := httptest.NewRequest(http.MethodGet, PipeURL+"/2/"+path, nil), httptest.NewRecorder()
		req.Header.Set("Authorization", "Bearer "+token)
		x.ServeHTTP(w, req)
		return w.Code
	}
	search := func(query string) string { return "tweets/search/recent?query=" + url.QueryEscape(query) }
	sound := search(`"a AND b" is:retweet`)
	for _, path := range []string{
		search("a AND b"), search("is:retweet"), search("a is:repost"), search("a min_retweets:1"),
		search(`"a`), search(strings.Repeat("a", 513)),
		sound + "&max_results=9", sound + "&max_results=101", sound + "&next_token=1z2z3",
		sound + "&post.fields=created_at", sound + "&tweet.fields=referenced_posts",
		sound + "&start_time=2026-03-01T23:59:59Z", sound + "&end_time=2026-03-08T23:59:51Z",
		sound + "&start_time=2026-03-05T00:00:00.5Z",
		sound + "&start_time=2026-03-05T00:00:00Z&end_time=2026-03-05T00:00:00Z",
		sound + "&start_time=2026-03-05T00:00:00Z&since_id=1",
		"trends/by/woeid/1?max_trends=51", "trends/by/woeid/2",
	} {
		if got := status(path, Token); got != http.StatusBadRequest {
			t.Errorf("%s: %d", path, got)
		}
	}
	for i, c := range []struct {
		path, token string
		want        int
	}{
		{sound, Token, 200},
		{sound, "wrong", 401},
		{"tweets/search/all?query=a", Token, 200},
		{"tweets/search/all?query=a", Token, 429}, // the second within a second
	} {
		if got := status(c.path, c.token); got != c.want {
			t.Errorf("case %d: %d, want %d", i, got, c.want)
		}
	}
}
