//go:build unix

package commandtest

import (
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

// An ordeal is the real program, crawling a stand-in for X that outlives it.
type ordeal struct {
	*testing.T
	program, dir string
	args         []string
	topics       []*standin.Topic
	server       *standin.X
	searched     chan struct{} // signals a search, if anyone is listening

	mu    sync.Mutex
	pages map[string]int          // how often each page was asked for
	rows  map[string]data.Retweet // by ID, at the last check
}

func newOrdeal(t *testing.T, topics int) *ordeal {
	work := t.TempDir()
	o := &ordeal{
		T: t, program: buildCrawl(t), dir: filepath.Join(work, "out"),
		searched: make(chan struct{}), pages: map[string]int{},
	}
	// All windows are over, and still within the seven days.
	start := time.Now().Add(-90 * time.Hour).Truncate(time.Second)
	world := standin.NewWorld(standin.Spec{
		Seed: 4, Start: start, Length: 12 * time.Hour, Topics: topics, Posts: 30, Retweets: 1500, R: 2,
	})
	o.topics = world.Topics[2:]
	o.server = standin.NewX(world, standin.XOptions{SearchLimit: 1e6, Options: standin.Options{Script: o.note}})
	server := httptest.NewServer(o.server)
	t.Cleanup(server.Close)
	table := "topic,trend_time\n"
	for _, topic := range o.topics {
		escaped := strings.ReplaceAll(topic.Name, `"`, `""`)
		table += fmt.Sprintf("\"%s\",%s\n", escaped, topic.Trend().UTC().Format(time.RFC3339))
	}
	trends := filepath.Join(work, "trends.csv")
	o.must(os.WriteFile(trends, []byte(table), 0o666))
	o.args = []string{
		"run", "--source", "x", "--api-url", server.URL, "--budget", "1000",
		"--trends", trends, "--poll", "5m", "--once", "--out", o.dir,
	}
	t.Setenv("TAPDIP_X_TOKEN", standin.Token)
	return o
}

func (o *ordeal) note(r *http.Request) standin.Fault {
	if strings.Contains(r.URL.Path, "search") {
		o.mu.Lock()
		o.pages[r.URL.RawQuery]++
		o.mu.Unlock()
		select {
		case o.searched <- struct{}{}:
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
	if billed := crawler.Money(o.server.Tally().Millis * 1000); n != len(now) || billed > status.Spent {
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
	missing := func(p *standin.Post) bool {
		row := o.rows[fmt.Sprint(p.ID)]
		return row.Time != p.Time || row.UserID != p.User || row.AuthorID != p.Original.User
	}
	if len(want) != len(o.rows) || slices.ContainsFunc(want, missing) {
		o.Errorf("the %d stored retweets are not the server's %d", len(o.rows), len(want))
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, n := range o.pages {
		repeats += n - 1
	}
	o.Logf("%d retweets in %d pages, of which %d were asked for again; %d posts billed",
		len(want), len(o.pages), repeats, o.server.Tally().Posts)
	return repeats
}

func TestKilledAtRandomMoments(t *testing.T) {
	kills, topics := 50, 6
	if testing.Short() {
		kills, topics = 5, 2
	}
	o, rng := newOrdeal(t, topics), rand.New(rand.NewPCG(1, 2))
	compacting := 0
	for i := range kills {
		cmd := exec.Command(o.program, o.args...)
		o.must(cmd.Start())
		exited := make(chan error, 1)
		go func() { exited <- cmd.Wait() }()
		for range 1 + rng.IntN(5) {
			select {
			case <-o.searched:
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
		t.Errorf("%d pages were paid for twice after %d kills", repeats, kills)
	}
}

// A limit on file sizes fails writes partway, as a full disk does.
func TestWritesThatFailHarmNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it crawls four times")
	}
	o := newOrdeal(t, 2)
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
