//go:build unix

package commandtest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
)

// An ordeal is the real program, crawling a stand-in that outlives it.
type ordeal struct {
	*testing.T
	program, dir string
	args         []string
	topics       []*standin.Topic
	tally        func() standin.Tally
	row          func(*standin.Post) data.Retweet // what a retweet ought to be stored as
	fetched      chan struct{}                    // signals a request for a page, if anyone is listening

	mu    sync.Mutex
	pages map[string]int          // how often each page was asked for
	rows  map[string]data.Retweet // by ID, at the last check
}

// newOrdeal returns an ordeal with no service yet, and the world for that to serve.
func newOrdeal(t *testing.T, topics, posts int) (*ordeal, *standin.World) {
	o := &ordeal{
		T: t, program: build(t, "crawl"), dir: filepath.Join(t.TempDir(), "out"),
		fetched: make(chan struct{}), pages: map[string]int{},
	}
	// All windows are over, and still within X's seven days.
	start := time.Now().Add(-90 * time.Hour).Truncate(time.Second)
	world := standin.NewWorld(standin.Spec{
		Seed: 4, Start: start, Length: 12 * time.Hour, Topics: topics, Posts: posts, Retweets: 50 * posts, R: 2,
	})
	o.topics = world.Topics[2:]
	return o, world
}

func ordealOfX(t *testing.T, topics int) *ordeal {
	o, world := newOrdeal(t, topics, 30)
	server := standin.NewX(world, standin.XOptions{SearchLimit: 1e6, Options: standin.Options{Script: o.note}})
	o.tally = server.Tally
	o.row = func(p *standin.Post) data.Retweet {
		return data.Retweet{
			ID: fmt.Sprint(p.ID), Time: p.Time, UserID: p.User,
			OriginalID: fmt.Sprint(p.Original.ID), OriginalTime: p.Original.Time, AuthorID: p.Original.User,
		}
	}
	o.serve("x", server, func(i int) string { return world.Topics[i].Name })
	return o
}

func ordealOfBluesky(t *testing.T, topics, posts int) *ordeal {
	o, world := newOrdeal(t, topics, posts)
	server := standin.NewBluesky(world, standin.Options{Script: o.note})
	server.Memory = 30 * 24 * time.Hour
	o.tally = server.Tally
	o.row = func(p *standin.Post) data.Retweet {
		return data.Retweet{
			ID: p.URI(), Time: p.Time, UserID: p.DID(), ParentID: cmp.Or(p.Via, p.Original).URI(),
			OriginalID: p.Original.URI(), OriginalTime: p.Original.Time, AuthorID: p.Original.DID(),
		}
	}
	o.serve("bluesky", server, standin.FeedLink)
	return o
}

// serve starts a service, and sets the arguments that crawl it. name names the world's topic at an index.
func (o *ordeal) serve(source string, service http.Handler, name func(int) string) {
	server := httptest.NewServer(service)
	o.Cleanup(server.Close)
	table := "topic,trend_time\n"
	for i, topic := range o.topics {
		escaped := strings.ReplaceAll(name(i+2), `"`, `""`)
		table += fmt.Sprintf("\"%s\",%s\n", escaped, topic.Trend().UTC().Format(time.RFC3339))
	}
	work := filepath.Dir(o.dir)
	trends, config := filepath.Join(work, "trends.csv"), filepath.Join(work, "config.yaml")
	o.must(os.WriteFile(trends, []byte(table), 0o666))
	o.must(os.WriteFile(config, []byte("x-token: "+standin.Token), 0o666))
	o.args = []string{
		"run", "--source", source, "--api-url", server.URL, "--budget", "1000", "--config", config,
		"--trends", trends, "--poll", "5m", "--once", "--out", o.dir,
	}
}

func (o *ordeal) note(r *http.Request) standin.Fault {
	if isPoll := strings.Contains(strings.ToLower(r.URL.Path), "trends"); !isPoll {
		o.mu.Lock()
		o.pages[r.URL.String()]++
		o.mu.Unlock()
		select {
		case o.fetched <- struct{}{}:
		default:
		}
	}
	return standin.NoFault
}

func (o *ordeal) must(err error) {
	o.Helper()
	if err != nil {
		o.Fatal(err)
	}
}

// check reads the folder as another program would, and as ours does. Every file
// must open, no row may be doubled, none may be lost since the last check, and
// the ledger must cover the bill.
func (o *ordeal) check() {
	o.Helper()
	type row struct {
		Topic string `parquet:"topic"`
		ID    string `parquet:"retweet_id,optional"`
	}
	paths, _ := filepath.Glob(filepath.Join(o.dir, "retweets", "*"))
	inFiles := map[row]bool{}
	for _, path := range paths {
		rows, err := parquet.ReadFile[row](path)
		o.must(err)
		for _, r := range rows {
			if inFiles[r] {
				o.Fatalf("%v is in the files twice", r)
			}
			inFiles[r] = true
		}
	}
	d, err := data.Open(o.dir)
	o.must(err)
	now, n := map[string]data.Retweet{}, 0
	for i := range d.Topics() {
		rows, err := d.Retweets(o.Context(), i)
		o.must(err)
		for _, r := range rows {
			now[r.ID] = r
			n++
		}
	}
	for id, row := range o.rows {
		if now[id] != row {
			o.Fatalf("retweet %s was lost or changed", id)
		}
	}
	status, err := crawler.ReadStatus(o.dir)
	o.must(err)
	if billed := crawler.Money(o.tally().Millis * 1000); n != len(now) || billed > status.Spent {
		o.Fatalf("%d rows with %d IDs; billed %v, with %v in the ledger", n, len(now), billed, status.Spent)
	}
	o.rows = now
}

// finish runs the crawl to its end, and returns how many pages were asked for again.
func (o *ordeal) finish() (repeats int) {
	o.Helper()
	if out, err := exec.Command(o.program, o.args...).CombinedOutput(); err != nil {
		o.Fatalf("%v: %s", err, out)
	}
	o.check()
	var want []*standin.Post
	for _, t := range o.topics {
		want = append(want, standin.Between(t.Retweets, t.Trend().Add(-72*time.Hour), t.Trend().Add(72*time.Hour))...)
	}
	missing := func(p *standin.Post) bool { return o.rows[o.row(p).ID] != o.row(p) }
	if len(want) != len(o.rows) || slices.ContainsFunc(want, missing) {
		o.Errorf("the %d stored retweets are not the server's %d", len(o.rows), len(want))
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, n := range o.pages {
		repeats += n - 1
	}
	o.Logf("%d retweets in %d pages, of which %d were asked for again; %d posts billed",
		len(want), len(o.pages), repeats, o.tally().Posts)
	return repeats
}

func TestKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	kills, topics, posts := 50, 6, 17
	if testing.Short() {
		kills, topics, posts = 5, 2, 3
	}
	t.Run("x", func(t *testing.T) {
		t.Parallel()
		ordealOfX(t, topics).kill(kills, 5)
	})
	t.Run("bluesky", func(t *testing.T) { // it keeps to its pace, so it mostly waits
		t.Parallel()
		ordealOfBluesky(t, 2, posts).kill(kills, 2)
	})
}

// kill ends run after run, each just after one of its first few requests, and then lets one finish.
func (o *ordeal) kill(kills, few int) {
	t, rng := o.T, rand.New(rand.NewPCG(1, 2))
	compacting := 0
	for i := range kills {
		cmd := exec.Command(o.program, o.args...)
		o.must(cmd.Start())
		exited := make(chan error, 1)
		go func() { exited <- cmd.Wait() }()
		for range 1 + rng.IntN(few) {
			select {
			case <-o.fetched:
			case err := <-exited:
				t.Fatalf("run %d ended before it was killed: %v", i, err)
			}
		}
		staging := func() bool {
			found, _ := filepath.Glob(filepath.Join(o.dir, "staging-*"))
			return len(found) > 0
		}
		if i%3 == 2 { // an interrupt starts a compaction, for the kill to land in
			o.must(cmd.Process.Signal(os.Interrupt))
			for !staging() && len(exited) == 0 {
				time.Sleep(20 * time.Microsecond)
			}
		}
		time.Sleep(time.Duration(rng.IntN(3000)) * time.Microsecond)
		_ = cmd.Process.Kill() // it may have ended by the interrupt
		if err := <-exited; err == nil {
			t.Fatalf("run %d was complete", i)
		}
		o.check()
		if staging() {
			compacting++
		}
	}
	t.Logf("%d of %d kills fell in a compaction", compacting, kills)
	if repeats := o.finish(); repeats > kills {
		t.Errorf("%d pages were asked for twice after %d kills", repeats, kills)
	}
}

// A limit on file sizes fails writes partway, as a full disk does.
func TestWritesThatFailHarmNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it crawls four times")
	}
	t.Parallel()
	o := ordealOfX(t, 2)
	for _, blocks := range []int{20, 21, 150} {
		limited := fmt.Sprintf(`ulimit -f %d && exec "$@"`, blocks)
		out, err := exec.Command("sh", append([]string{"-c", limited, "sh", o.program}, o.args...)...).CombinedOutput()
		said := string(out)
		if err == nil || !strings.Contains(said, "file too large") || !strings.Contains(said, "what was stored is safe") {
			t.Fatalf("%v: %s", err, out)
		}
		o.check()
	}
	if repeats := o.finish(); repeats > 3 {
		t.Errorf("%d pages were paid for twice", repeats)
	}
}
