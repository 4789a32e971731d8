package x

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
)

func canned(t testing.TB) (*Source, *standin.Canned) {
	service := new(standin.Canned)
	transport, stop := standin.Pipe(service)
	t.Cleanup(stop)
	s, err := New(Config{Token: standin.Token, URL: standin.PipeURL, Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	return s, service
}

func payInFull(_, most crawler.Money, send func(crawler.Money) (crawler.Money, error)) error {
	_, err := send(most)
	return err
}

func request(job crawler.Job, route int) crawler.Request {
	span := data.Interval{Start: time.Unix(16e8, 0), End: time.Unix(17e8, 0)}
	return crawler.Request{
		Job: job, Query: "#a", Route: route, Span: span, Window: span,
		Originals: []crawler.Original{{ID: "818112978033713152"}},
	}
}

func TestQuery(t *testing.T) {
	s, _ := canned(t)
	for topic, want := range map[string]string{
		"#useR2019": "#useR2019", "#桜まつり": "#桜まつり", "#दिवाली": "#दिवाली", " $ACME ": "$ACME", "#Fe\u0302te": "#Fête",
		"Paris": `"Paris"`, "Salt AND Pepper": `"Salt AND Pepper"`, "#2024": `"#2024"`, "#a OR b": `"#a OR b"`,
		"-is:retweet": `"-is:retweet"`, "a\" OR \"b\\\n": `"a OR b"`, `""`: "", strings.Repeat("a", 500): "",
	} {
		if got, err := s.Query(topic); got != want || (err != nil) != (want == "") {
			t.Errorf("Query(%q) = %s, %v; want %s", topic, got, err, want)
		}
	}
}

func TestSettingsAreChecked(t *testing.T) {
	for want, config := range map[string]Config{
		"bearer token":  {URL: standin.PipeURL},
		"odd character": {URL: standin.PipeURL, Token: "hunter2\nHost: a"},
		"unencrypted":   {URL: "http://example.invalid", Token: "hunter2"},
		"no password":   {URL: "https://me:hunter2@127.0.0.1", Token: "hunter2"},
		"WOEID":         {URL: standin.PipeURL, Token: "hunter2", WOEIDs: []int{0}},
	} {
		_, err := New(config)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

const bothNames = `{"data":[
 {"id":"1346889436626259968","referenced_tweets":[{"type":"retweeted","id":"818112978033713152"}]},
 {"id":"1346889436626259967",
  "referenced_posts":[{"type":"quoted","id":"5"},{"type":"retweeted","id":"818112978033713152"}]},
 {"id":"1346889436626259966","referenced_tweets":[{"type":"quoted","id":"818112978033713152"}]},
 {"id":"1346889436626259965","referenced_tweets":[{"type":"retweeted","id":"20"}]}],
 "includes":{"posts":[{"id":"818112978033713152"}]},"errors":[{"title":"Not Found Error"}],"meta":{"next_token":"b"}}`

func TestTimesComeFromIDs(t *testing.T) {
	s, service := canned(t)
	service.Set(200, bothNames)
	page, err := s.Fetch(t.Context(), request(crawler.FindRetweets, byKeyword), payInFull)
	want := []data.Retweet{
		{ID: "1346889436626259968", OriginalID: "818112978033713152", Time: 1609958440344, OriginalTime: 1483888308424},
		{ID: "1346889436626259967", OriginalID: "818112978033713152", Time: 1609958440344, OriginalTime: 1483888308424},
	}
	if err != nil || !slices.Equal(page.Retweets, want) || page.Untimed != 1 || page.Next == nil {
		t.Errorf("%+v, %v", page, err)
	}
}

func TestTheAuthorIsTheMentionThatOpensARetweet(t *testing.T) {
	s, service := canned(t)
	for fields, want := range map[string]string{
		`"text":"RT @a: hi @b","entities":{"mentions":[{"start":10,"id":"8"},{"start":3,"id":"7"}]}`: "7",
		`"text":"RT @a: hi @b","entities":{"mentions":[{"start":10,"id":"8"}]}`:                      "",
		`"text":"hi @b","entities":{"mentions":[{"start":3,"id":"8"}]}`:                              "",
		`"text":"RT @a: hi"`: "",
	} {
		service.Set(200, `{"meta":{},"data":[{"id":"1346889436626259968","author_id":"6",`+fields+
			`,"referenced_tweets":[{"type":"retweeted","id":"818112978033713152"}]}]}`)
		page, err := s.Fetch(t.Context(), request(crawler.FindRetweets, byKeyword), payInFull)
		if err != nil || len(page.Retweets) != 1 || page.Retweets[0].UserID != "6" || page.Retweets[0].AuthorID != want {
			t.Errorf("%s: %+v, %v", fields, page, err)
		}
	}
}

func TestAnEchoedTokenIsHidden(t *testing.T) {
	s, service := canned(t)
	plain, _ := url.PathUnescape(standin.Token)
	spellings := []string{standin.Token, plain, url.QueryEscape(standin.Token), strings.ReplaceAll(plain, "/", `\/`)}
	bodies := []string{
		"bad %s", `{"title":"Bad","detail":"%s"}`, `{"errors":[{"message":"%s"}]}`, strings.Repeat("a", 360) + "%s",
	}
	for _, token := range spellings {
		for _, body := range bodies {
			for _, status := range []int{200, 400, 401, 500} {
				service.Set(status, fmt.Sprintf(body, token))
				_, fetchErr := s.Fetch(t.Context(), request(crawler.FindRetweets, byKeyword), payInFull)
				_, trendsErr := s.Trends(t.Context(), payInFull)
				text := fmt.Sprintf("%v %v %+v", fetchErr, trendsErr, s)
				if fetchErr == nil || trendsErr == nil || strings.Contains(text, token[:6]) {
					t.Errorf("%d %s: %s", status, body, text)
				}
			}
		}
	}
}

// FuzzReply checks that no reply or cursor gives a panic, a row that cannot be
// stored, or a cursor that cannot.
func FuzzReply(f *testing.F) {
	f.Add(uint8(0), uint8(0), bothNames, `{"token":"b","oldest":"1346889436626259968"}`)
	f.Add(uint8(4), uint8(0),
		`{"data":[{"start":"2026-01-01T00:00:00Z","end":"2026-01-02T00:00:00Z","post_count":4}],"meta":{}}`, `{}`)
	f.Add(uint8(1), uint8(1),
		`{"errors":[{"parameters":{"next_token":["a"]},"message":"Invalid"}]}`, `{"check":2,"original":1}`)
	s, service := canned(f)
	requests := []crawler.Request{
		request(crawler.FindRetweets, byKeyword), request(crawler.FindRetweets, byOriginal),
		request(crawler.FindRetweets, byLookup),
		request(crawler.FindOriginals, byOriginal), request(crawler.CountRetweets, byKeyword),
	}
	f.Fuzz(func(t *testing.T, job, status uint8, body, cursor string) {
		service.Set([]int{200, 400, 403, 429}[status%4], body)
		req := requests[int(job)%len(requests)]
		req.Cursor = []byte(cursor)
		_, _ = s.Trends(t.Context(), payInFull)
		page, err := s.Fetch(t.Context(), req, payInFull)
		badCursor := page.Next != nil && !json.Valid(page.Next)
		badRow := func(r data.Retweet) bool { return r.ID == "" || r.OriginalTime < 1288834974657 }
		if err == nil && (badCursor || page.Count < 0 || slices.ContainsFunc(page.Retweets, badRow)) {
			t.Errorf("%+v", page)
		}
	})
}

// FuzzQuery checks that no name can break out of its term.
func FuzzQuery(f *testing.F) {
	f.Add(`a" OR "b`)
	f.Add("#tag")
	s, _ := canned(f)
	f.Fuzz(func(t *testing.T, topic string) {
		query, err := s.Query(topic)
		inner := strings.TrimSuffix(strings.TrimPrefix(query, `"`), `"`)
		if err == nil && (strings.ContainsAny(inner, "\"\\\n") || inner == query && strings.ContainsAny(query, " ():-")) {
			t.Errorf("Query(%q) = %s", topic, query)
		}
	})
}
