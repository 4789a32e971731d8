package bluesky

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// A step is how far the reading of one post's reposts has come.
//
// A stored row does not change, so a repost must have its parent when it is first
// stored. Those with a via are therefore read first. The list of all reposts then
// repeats them, and what is new in it is known to have none.
type step string

const (
	notBegun step = ""
	// Ask for one repost. That tells whether the post has any, and whether the index is up.
	peek step = "peek"
	// Read the reposts that have a via.
	readVias step = "vias"
	// Read all reposts. Their parent is the post itself, which stands for "no via".
	readRest step = "rest"
	// Read all reposts, when the vias could not be had. Their parent stays unknown.
	readBlind step = "blind"
)

const (
	// maxViaFailures is how often in a row the call for vias may fail, with a sound
	// peek between each two, before the index is taken to refuse it.
	// maxFirmFailures is the same for a reply that says the call is not there.
	maxViaFailures  = 6
	maxFirmFailures = 2
	// maxViaPages ends cursors that go in circles. It allows for 200,000 vias.
	maxViaPages = 2000
	// Once the vias of maxRefusals posts in a row are refused, none are asked for during viaRest.
	maxRefusals = 2
	viaRest     = time.Hour
)

// viaRefusals is what a source knows of the index's refusing to tell vias.
type viaRefusals struct {
	inARow int
	until  time.Time // no vias are asked for before this
	cause  error     // of the last
}

// repostsPage makes one request for one post's reposts. The index knows no times,
// so each pass returns all of them, and the last makes up for posts found late.
func (s *Source) repostsPage(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	// Until the last pass, spare the index the posts that had no reposts.
	at.Original = max(at.Original, 0)
	for !isLastPass(req) && at.Original < len(req.Originals) && req.Originals[at.Original].Retweets == 0 {
		at.Original++
	}
	if at.Original >= len(req.Originals) {
		return false, nil
	}
	original := req.Originals[at.Original]
	if at.Step == notBegun { // release 1 may have left a cursor of getBacklinks here
		at.begin(s.firstStep(original, page))
	}
	var err error
	switch at.Step {
	case peek:
		err = s.peekPage(ctx, original, at)
	case readVias:
		err = s.viasPage(ctx, original, at, page)
	default:
		err = s.restPage(ctx, req, at, page)
	}
	return at.Original < len(req.Originals), err
}

func isLastPass(req crawler.Request) bool { return !req.Span.End.Before(req.Window.End) }

func (c *cursor) begin(s step) { *c = cursor{Original: c.Original, Step: s} }

func (c *cursor) nextPost() { *c = cursor{Original: c.Original + 1} }

func (s *Source) firstStep(original crawler.Original, page *crawler.Page) step {
	switch {
	case s.now().Before(s.refused.until):
		page.Warning = s.refused.warning()
		return readBlind
	case original.Retweets == 0: // it most likely still has none, and then one request will do
		return peek
	}
	return readVias
}

func (s *Source) peekPage(ctx context.Context, original crawler.Original, at *cursor) error {
	got, err := s.backlinks(ctx, original, 1, "")
	switch {
	case err != nil:
		return err
	case len(got.reposts)+got.untimed == 0 && got.next == "":
		at.nextPost()
	default:
		at.Step = readVias
		// The growing wait comes after the peek, which may have used up a rate limit.
		if at.Failures > 0 {
			s.index.Shut(s.now().Add(time.Second << min(at.Failures, maxViaFailures)))
		}
	}
	return nil
}

func (s *Source) viasPage(ctx context.Context, original crawler.Original, at *cursor, page *crawler.Page) error {
	got, err := s.vias(ctx, original, at.Next)
	if err == nil && at.Pages >= maxViaPages {
		err = errCircles
	}
	switch {
	case err != nil && (ctx.Err() != nil || errors.Is(err, web.ErrShut)): // no failure of the call
		return err
	case err != nil:
		s.viasFailed(err, at, page)
		return nil
	}
	s.refused, page.Retweets = viaRefusals{}, got.reposts
	at.Next, at.Pages, at.Failures = got.next, at.Pages+1, 0
	if got.next == "" {
		at.begin(readRest)
	}
	return nil
}

// viasFailed decides between asking for a post's vias again, and going on without.
// If the whole index is down, the peek fails too, and the crawler waits as for any outage.
func (s *Source) viasFailed(cause error, at *cursor, page *crawler.Page) {
	allowed := maxViaFailures
	if status := statusOf(cause); status == http.StatusNotFound || status == http.StatusNotImplemented {
		allowed = maxFirmFailures
	}
	if at.Failures = max(at.Failures, 0) + 1; at.Failures < allowed {
		at.Step = peek
		return
	}
	s.refused.cause = cause
	if s.refused.inARow++; s.refused.inARow >= maxRefusals {
		s.refused.until = s.now().Add(viaRest)
	}
	page.Warning = s.refused.warning()
	at.begin(readBlind)
}

func (r viaRefusals) warning() string {
	return "some of its reposts have no parent, and give no delay along an arc, " +
		"as the index refuses getManyToMany: " + r.cause.Error()
}

func (s *Source) restPage(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) error {
	got, err := s.backlinks(ctx, req.Originals[at.Original], pageSize, at.Next)
	if err != nil {
		return err
	}
	at.Pages++
	maxPages := got.total/10 + 100 // far more than the total needs, even in short pages
	if got.next != "" && at.Pages > maxPages {
		return errCircles
	}
	for _, r := range got.reposts {
		// A repost from after the span may be newer than the list of vias. The next pass gets it.
		if r.Time >= req.Span.End.UnixMilli() {
			continue
		}
		if at.Step == readRest {
			r.ParentID = r.OriginalID
		}
		page.Retweets = append(page.Retweets, r)
	}
	if isLastPass(req) { // so that each is counted once
		page.Untimed = got.untimed
	}
	if at.Next = got.next; at.Next == "" {
		at.nextPost()
	}
	return nil
}
