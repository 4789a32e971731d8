package x

import (
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

// The full archive allows a request a second, so the try with the other field
// names falls into a later call. Each try is paid for.
func TestFieldNamesAreTriedOnceEachAcrossAWait(t *testing.T) {
	var requests atomic.Int64
	transport, stop := standin.Pipe(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, `{"data": [{"id": "1346889436626259968", "text": "RT @someone: words"}], "meta": {}}`)
	}))
	defer stop()
	now := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	source, err := New(Config{
		Token: standin.Token, URL: standin.PipeURL, Transport: transport, FullArchive: true,
		Now: func() time.Time { return now },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	var f *crawler.Failure
	for range 10 {
		_, err := source.Fetch(t.Context(), request(crawler.FindRetweets, byKeyword), payInFull)
		if !errors.As(err, &f) {
			t.Fatalf("got %v", err)
		}
		if f.Action != crawler.Wait {
			break
		}
		now = f.Until
	}
	if f.Action != crawler.SkipTopic || requests.Load() != 2 {
		t.Errorf("after %d paid requests: action %d, %v", requests.Load(), f.Action, f)
	}
}
