package web

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func fetch(t *testing.T, c *Client, address string) (Reply, error) {
	u, err := ParseBase(address)
	if err != nil {
		t.Fatal(err)
	}
	return c.Get(t.Context(), u, "secret")
}

func TestARequestIsSentAtMostOnce(t *testing.T) {
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		if requests.Add(1) == 2 { // on a reused connection, which net/http would retry
			panic(http.ErrAbortHandler)
		}
	}))
	c := NewClient(&http.Transport{})
	if _, err := fetch(t, c, server.URL); err != nil {
		t.Fatal(err)
	}
	if r, err := fetch(t, c, server.URL); err == nil || !r.Sent || requests.Load() != 2 {
		t.Errorf("%+v, %v, after %d requests", r, err, requests.Load())
	}
	server.Close()
	if r, err := fetch(t, c, server.URL); err == nil || r.Sent {
		t.Errorf("with nobody listening: %+v, %v", r, err)
	}
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		t.Error("the other host was asked")
	}))
	defer other.Close()
	server := httptest.NewServer(http.RedirectHandler(other.URL, http.StatusTemporaryRedirect))
	defer server.Close()
	r, err := fetch(t, NewClient(&http.Transport{}), server.URL)
	if err != nil || !strings.Contains(r.Describe(""), "redirects are not followed") {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestAnEndlessCompressedReplyIsRefused(t *testing.T) {
	var block bytes.Buffer
	zip := gzip.NewWriter(&block)
	if _, err := zip.Write(make([]byte, 1<<20)); err != nil || zip.Close() != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		for err := error(nil); err == nil; {
			_, err = w.Write(block.Bytes())
		}
	}))
	defer server.Close()
	r, err := fetch(t, NewClient(&http.Transport{}), server.URL)
	if err == nil || !strings.Contains(err.Error(), "limit of 16 MB") || r.Body != nil {
		t.Errorf("got %v", err)
	}
}

func TestDecodeLimits(t *testing.T) {
	nested := func(n int) string { return `{"a":` + strings.Repeat("[", n-1) + strings.Repeat("]", n-1) + "}" }
	for body, want := range map[string]string{
		nested(MaxDepth):                                      "",
		nested(MaxDepth + 1):                                  "nested",
		`{"a":"\"` + strings.Repeat("[", 100) + `"}`:          "",
		`{"a":[` + strings.Repeat("{},", maxItems+1) + `{}]}`: "values",
		"null":   "not a JSON object",
		"<html>": "not a JSON object",
		`{"a":`:  "not the JSON expected",
	} {
		err := Decode([]byte(body), &struct{}{})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", body, err, want)
		}
	}
}

func TestResetGoesByTheServersClock(t *testing.T) {
	now, server := time.Unix(5000, 0), time.Unix(1e9, 0).UTC()
	for _, c := range []struct {
		header, value string
		want          time.Duration
	}{
		{"Reset", "1000000090", 91 * time.Second},
		{"Reset", "7", time.Second},
		{"Reset", "99999999999", maxWait + time.Second},
		{"Retry-After", "30", 31 * time.Second},
		{"Retry-After", server.Add(time.Minute).Format(http.TimeFormat), 61 * time.Second},
		{"Reset", "soon", 0},
	} {
		r := Reply{Header: http.Header{"Date": {server.Format(http.TimeFormat)}, c.header: {c.value}}}
		if got, ok := r.Reset("Reset", now); got.Sub(now) != c.want || ok != (c.want > 0) {
			t.Errorf("%+v: got %v, %v", c, got.Sub(now), ok)
		}
	}
}

// FuzzDecode compares the depth check with the standard tokenizer.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(`{"a":[{"b":"\\\"]"}]}`))
	f.Add([]byte(`{"a":` + strings.Repeat("[", MaxDepth-1) + strings.Repeat("]", MaxDepth-1) + "}"))
	f.Fuzz(func(t *testing.T, body []byte) {
		depth, deepest := 0, 0
		tokens := json.NewDecoder(bytes.NewReader(body))
		tokens.UseNumber()
		for token, err := tokens.Token(); err == nil; token, err = tokens.Token() {
			switch token {
			case json.Delim('{'), json.Delim('['):
				depth++
			case json.Delim('}'), json.Delim(']'):
				depth--
			}
			deepest = max(deepest, depth)
		}
		want := json.Valid(body) && bytes.TrimSpace(body)[0] == '{' && deepest <= MaxDepth
		if err := Decode(body, &struct{}{}); (err == nil) != want {
			t.Errorf("depth %d: %v", deepest, err)
		}
	})
}
