package demo_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/synth/demoworld"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// crawlFirstTopic polls until the week's first new topic has begun, and collects it.
func crawlFirstTopic(t *testing.T, source *demo.Source, dir string) (crawler.Result, error) {
	defer source.Close()
	return crawler.Run(t.Context(), crawler.Config{Source: source, Clock: source, Dir: dir, PollFor: 8 * time.Hour})
}

func TestTheCrawlIsTheCascade(t *testing.T) {
	dir := t.TempDir()
	result := must(crawlFirstTopic(t, must(demo.Start(1)), dir))
	if len(result.Warnings) > 0 || result.KnownNetwork.Trend != demoworld.Trend {
		t.Errorf("%+v", result)
	}
	play := demoworld.Topics(1)
	play() // two topics were trending already
	play()
	cascade := play()

	dataset := must(data.Open(dir))
	trend := dataset.Topics()[2].TrendTime.UnixMilli()
	byUser := map[string]data.Retweet{}
	for _, r := range must(dataset.Retweets(t.Context(), 2)) {
		byUser[r.UserID] = r
	}
	near := func(ms int64, hour float64) bool {
		return math.Abs(float64(ms-trend)-(hour-cascade.TrendHour)*3600e3) <= 1
	}
	retweets := 0
	for i, act := range cascade.Acts {
		if act.Post == i {
			continue
		}
		retweets++
		r, post := byUser[fmt.Sprint(act.Node)], cascade.Acts[act.Post]
		if r.AuthorID != fmt.Sprint(post.Node) || !near(r.Time, act.Hour) || !near(r.OriginalTime, post.Hour) {
			t.Fatalf("%+v of %+v is stored as %+v", act, post, r)
		}
	}
	if retweets == 0 || result.Retweets != retweets {
		t.Errorf("%d of the cascade's %d retweets are stored", result.Retweets, retweets)
	}
}

// The fixture is a synthetic crawl that release 1 left half done. It is from
// crawl run --source demo --poll-for 8h --budget 2.
func TestRelease1sWeekGoesOn(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	_, err := crawlFirstTopic(t, must(demo.Start(1)), dir)
	if err == nil || !strings.Contains(err.Error(), "another world") {
		t.Fatalf("the new world in the old folder: %v", err)
	}
	const release1Retweets = 3521 // when it finishes the same crawl
	result := must(crawlFirstTopic(t, must(demo.Resume(dir, 1)), dir))
	if result.Retweets != release1Retweets || result.WithUser != 0 || result.KnownNetwork != (crawler.KnownNetwork{}) {
		t.Errorf("%+v", result)
	}
}
