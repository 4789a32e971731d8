// Package checkup runs a source's calls one by one, and reports on each. The
// calls go through the code that a crawl uses, so the two cannot disagree.
package checkup

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// The values of [crawler.CallCheck.Outcome].
const (
	fine    = "fine"
	differs = "differs"
	fails   = "fails"
	skipped = "skipped"
)

const (
	// maxPause is the longest that a check waits to keep to a service's pace.
	maxPause = 2 * time.Second
	// maxClockError is less than would make X refuse the end of a search.
	maxClockError = 45 * time.Second
)

// ErrSpent is for a source to refuse a request that the price of its check does not cover.
var ErrSpent = errors.New("the replies have cost more than they should")

// A Run is one check of a service.
type Run struct {
	Report crawler.CheckReport
	// Now is the client's clock.
	Now func() time.Time
	// Remaining names the header that says how many requests a rate limit has left.
	// AlwaysLimited means that every good reply should have it.
	Remaining     string
	AlwaysLimited bool
	// Secret is kept out of the replies' shapes.
	Secret string
	// Halted is set once the service has refused all work. No call is made after that.
	Halted bool

	reported []string // the findings about headers so far
}

// A Call is one of a source's calls.
type Call struct {
	Name string
	// IfFails says what a lasting failure means for a crawl.
	IfFails string
	// Make makes the call. It is run again if the client first asks for a short wait.
	Make func(context.Context) error
}

// A Result says what came of a call.
type Result struct {
	// Usable means that the reply would serve a crawl.
	Usable bool
	signs  *sense.Tally
}

// Shows reports whether the reply showed a sign.
func (r Result) Shows(sign *sense.Sign) bool {
	return r.signs != nil && sign.Holds(r.signs.Counts[sign])
}

// An exchange is what came of one request.
type exchange struct {
	web.Reply
	err error
	at  time.Time
}

// Try makes a call, and adds it to the report.
func (r *Run) Try(ctx context.Context, call Call) Result {
	if r.Halted || ctx.Err() != nil {
		r.Skip(call.Name, "the service refuses all work")
		return Result{}
	}
	var exchanges []exchange
	ctx, signs := sense.With(web.WithObserver(ctx, func(reply web.Reply, err error) {
		exchanges = append(exchanges, exchange{Reply: reply, err: err, at: r.Now()})
	}))
	err := call.Make(ctx)
	for r.pause(ctx, err) {
		err = call.Make(ctx)
	}
	if err != nil && len(exchanges) == 0 {
		r.Skip(call.Name, "no request could be made: "+err.Error()) // the client's own words
		return Result{}
	}

	line := crawler.CallCheck{Call: call.Name, Outcome: fine, Findings: []crawler.Finding{}}
	for _, e := range exchanges {
		line.Replies = append(line.Replies, shapeOf(e.Reply, r.Secret))
	}
	r.Report.Calls = append(r.Report.Calls, line)
	if err != nil {
		r.Fail(r.failure(call, err, exchanges[len(exchanges)-1]))
	}
	for _, sign := range signs.Signs {
		if count := signs.Counts[sign]; sign.Holds(count) {
			r.add(crawler.Finding{What: sign.Describe(count), Effect: sign.Effect}, sign.Fatal)
		}
	}
	for _, e := range exchanges {
		r.inspectHeaders(e)
	}
	return Result{Usable: r.last().Outcome != fails, signs: signs}
}

// TryPages tries a call, and once more if it then has another page. The result is that of the last try.
func (r *Run) TryPages(ctx context.Context, call Call, hasMore func() bool) Result {
	result := r.Try(ctx, call)
	if !result.Usable || !hasMore() {
		return result
	}
	call.Name += ", page 2"
	return r.Try(ctx, call)
}

// pause waits, and reports true, if err is the client's keeping to its own pace.
func (r *Run) pause(ctx context.Context, err error) bool {
	f, isFailure := errors.AsType[*crawler.Failure](err)
	if !isFailure || !errors.Is(err, web.ErrShut) || f.Until.Sub(r.Now()) > maxPause {
		return false
	}
	select {
	case <-time.After(f.Until.Sub(r.Now())):
		return true
	case <-ctx.Done():
		return false
	}
}

// Skip adds a call that could not be made.
func (r *Run) Skip(name, why string) {
	r.Report.Calls = append(r.Report.Calls, crawler.CallCheck{
		Call: name, Outcome: skipped, Findings: []crawler.Finding{{What: why}},
	})
}

// Fail adds a finding to the last call, by which that fails.
func (r *Run) Fail(f crawler.Finding) { r.add(f, true) }

// Differ adds a finding to the last call, with which a crawl can live.
func (r *Run) Differ(f crawler.Finding) { r.add(f, false) }

func (r *Run) add(f crawler.Finding, fatal bool) {
	line := r.last()
	line.Findings = append(line.Findings, f)
	if fatal {
		line.Outcome = fails
	} else if line.Outcome == fine {
		line.Outcome = differs
	}
}

func (r *Run) last() *crawler.CallCheck { return &r.Report.Calls[len(r.Report.Calls)-1] }

// failure describes a call's error, given its last request.
func (r *Run) failure(call Call, err error, last exchange) crawler.Finding {
	found := crawler.Finding{What: fmt.Sprint("HTTP ", last.Status), Detail: err.Error()}
	switch {
	case last.err != nil:
		found.What = "no whole reply came"
	case last.Status == http.StatusOK:
		found.What = "the reply cannot be used"
	}
	f := &crawler.Failure{Action: crawler.Retry}
	errors.As(err, &f) // any other error is a passing fault
	switch f.Action {
	case crawler.Stop:
		found.Effect = "a crawl stops when it makes this call"
	case crawler.Pause:
		found.Effect = "a crawl pauses until that is mended"
	case crawler.Wait:
		found.Effect = "requests remain, so the limit is a hidden one, and a crawl waits a little"
		if left := last.Header.Get(r.Remaining); left == "0" || left == "" {
			found.Effect = "the rate limit is used up, and a crawl waits for it"
		}
	case crawler.SkipTopic:
		found.Effect = call.IfFails
	default:
		found.Effect = "a crawl tries again, but while this lasts " + call.IfFails
	}
	// A 403 may be for one endpoint alone.
	r.Halted = f.Action == crawler.Pause || f.Action == crawler.Stop && last.Status == http.StatusUnauthorized
	return found
}

// inspectHeaders reports what is odd in the headers of a good reply. What many
// replies share is reported once.
func (r *Run) inspectHeaders(e exchange) {
	if e.Status != http.StatusOK {
		return
	}
	once := func(key, what, effect string) {
		if !slices.Contains(r.reported, key) {
			r.reported = append(r.reported, key)
			r.Differ(crawler.Finding{What: what, Effect: effect})
		}
	}
	date, dated := e.Date()
	age, _ := strconv.Atoi(e.Header.Get("Age")) // the seconds that it lay in a cache, if any
	off := e.at.Sub(date.Add(time.Duration(age) * time.Second)).Abs()
	switch {
	case !dated:
		once("date", "the Date header is missing or cannot be read", "a crawl times rate limits by this machine's clock")
	case off > maxClockError:
		once("clock", fmt.Sprintf("this machine's clock and the service's are %v apart", off.Round(time.Second)),
			"trend times are off by as much; set the clock")
	}
	if r.AlwaysLimited && e.Header.Get(r.Remaining) == "" {
		once("limit", "the rate limit's headers are missing", "a crawl learns of a limit only by being refused")
	}
}
