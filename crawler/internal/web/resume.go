package web

import (
	"encoding/json"
	"fmt"

	"github.com/tapdip/tapdip/crawler"
)

// Resume runs one page of a job whose cursor is a C. fetch moves the cursor on,
// and reports whether there is more.
func Resume[C any](req crawler.Request, fetch func(*C, *crawler.Page) (more bool, err error)) (crawler.Page, error) {
	var cursor C
	if req.Cursor != nil {
		if err := json.Unmarshal(req.Cursor, &cursor); err != nil {
			err = fmt.Errorf("its checkpoint is damaged: %w", err)
			return crawler.Page{}, &crawler.Failure{Action: crawler.SkipTopic, Err: err}
		}
	}
	var page crawler.Page
	more, err := fetch(&cursor, &page)
	if more && err == nil {
		page.Next, err = json.Marshal(cursor)
	}
	return page, err
}
