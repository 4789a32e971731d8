package crawler_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

// midFetch is when a small crawl of Bluesky is reading its first topic's reposts.
const midFetch = 62*time.Minute + 2100*time.Millisecond

// journalLines returns the lines of a dataset's journal, if it has one.
func (r *rig) journalLines(dir string) [][]byte {
	journal, err := os.ReadFile(filepath.Join(dir, "journal"))
	if !errors.Is(err, fs.ErrNotExist) {
		r.must(err)
	}
	return slices.Collect(bytes.Lines(journal))
}

// isSyncMark reports whether a line is what the journal writes after each sync.
func isSyncMark(line []byte) bool { return bytes.Contains(line, []byte(`{"synced":`)) }

func TestACrawlNeverWaitsWithUnsyncedCommits(t *testing.T) {
	t.Parallel()
	for name, connect := range map[string]func(*rig){
		"x":       func(r *rig) { r.onX(standin.XOptions{}) },
		"bluesky": func(r *rig) { r.onBluesky(standin.Options{}) },
	} {
		t.Run(name, func(t *testing.T) {
			small(t, func(r *rig) {
				connect(r)
				var crawl sync.WaitGroup
				crawl.Go(func() { r.runFor(80 * time.Minute) })
				defer crawl.Wait()
				for _, at := range []time.Duration{time.Minute, midFetch, 70 * time.Minute} {
					time.Sleep(time.Until(start.Add(at)))
					synctest.Wait()
					if lines := r.journalLines(r.config.Dir); len(lines) == 0 || !isSyncMark(lines[len(lines)-1]) {
						r.Errorf("after %v, the journal's %d lines do not end in a sync", time.Since(start), len(lines))
					}
				}
				if r.status(r.world.Topics[2].Name).Retweets == 0 {
					r.Error("no retweets were at stake")
				}
			})
		})
	}
}

func TestACrawlGoesOnAfterAPowerCut(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onBluesky(standin.Options{})
		survivor := testenv.QuickDir(t)
		var crawl sync.WaitGroup
		crawl.Go(func() { r.runFor(63 * time.Minute) })
		time.Sleep(midFetch)
		synctest.Wait()
		r.must(os.CopyFS(survivor, os.DirFS(r.config.Dir)))
		crawl.Wait()

		// The power fails during the last sync: there is no mark, and part of the commit is zeros.
		lines := r.journalLines(survivor)
		lines = lines[:len(lines)-1]
		clear(lines[len(lines)-1][20:60])
		r.must(os.WriteFile(filepath.Join(survivor, "journal"), bytes.Join(lines, nil), 0o666))

		r.config.Dir = survivor
		status, err := crawler.ReadStatus(survivor)
		r.must(err)
		if len(status.DatasetWarnings) != 1 {
			r.Fatalf("the status warns of %q", status.DatasetWarnings)
		}
		r.wantWarning(r.run(), status.DatasetWarnings[0])
		r.expectWindow(r.world.Topics[2])
		r.expectWindow(r.world.Topics[3])
	})
}
