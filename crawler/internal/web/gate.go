package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/tapdip/tapdip/crawler"
)

// A Gate holds back requests to one endpoint. The zero Gate is open.
type Gate struct {
	mu    sync.Mutex
	opens time.Time
}

// Check returns a failure that asks to wait, if the gate is shut at now.
func (g *Gate) Check(now time.Time) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if now.Before(g.opens) {
		return &crawler.Failure{Action: crawler.Wait, Until: g.opens, Err: errors.New("keeping to the rate limit")}
	}
	return nil
}

// Shut keeps the gate shut until at least a time.
func (g *Gate) Shut(until time.Time) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if until.After(g.opens) {
		g.opens = until
	}
}

// Resume runs one page of a job whose cursor is a C. fetch moves the cursor on,
// and reports whether there is more.
func Resume[C any](req crawler.Request, fetch func(*C, *crawler.Page) (more bool, err error)) (crawler.Page, error) {
	var cursor C
	if req.Cursor != nil {
		if err := json.Unmarshal(req.Cursor, &cursor); err != nil {
			return crawler.Page{}, &crawler.Failure{Action: crawler.SkipTopic, Err: fmt.Errorf("its checkpoint is damaged: %w", err)}
		}
	}
	var page crawler.Page
	more, err := fetch(&cursor, &page)
	if more && err == nil {
		page.Next, err = json.Marshal(cursor)
	}
	return page, err
}
