package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barDelay    = 500 * time.Millisecond // quick commands show nothing
	logInterval = 10 * time.Second       // between lines where there is no terminal
)

// progress is the display of the stage that is under way.
type progress struct {
	terminal bool
	next     time.Time // nothing is shown before this
	stage    string
	bar      *progressbar.ProgressBar
}

// Progress reports that done of total units of a stage are finished; a total
// of 0 means unknown. A terminal gets a bar, and a log gets a line now and
// then. It may be called often, from any goroutine.
func (a *App) Progress(stage string, done, total int64) {
	if a.Quiet {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	now := time.Now()
	if a.current == nil {
		a.current = newProgress(a.Stderr, now)
	}
	p := a.current
	switch {
	case now.Before(p.next):
	case p.terminal:
		p.draw(a.Stderr, stage, done, total)
	case total > 0:
		p.next = now.Add(logInterval)
		fmt.Fprintf(a.Stderr, "%s: %s: %d%%\n", a.name, printable(stage), 100*min(done, total)/total)
	default:
		p.next = now.Add(logInterval)
		fmt.Fprintf(a.Stderr, "%s: %s: %d\n", a.name, printable(stage), done)
	}
}

// EndProgress removes the bar, if there is one.
func (a *App) EndProgress() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.current.clear()
	a.current = nil
}

func newProgress(w io.Writer, now time.Time) *progress {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &progress{terminal: true, next: now.Add(barDelay)}
	}
	return &progress{next: now.Add(logInterval)}
}

func (p *progress) draw(w io.Writer, stage string, done, total int64) {
	if total <= 0 {
		total = -1 // the library's spinner
	}
	if p.bar == nil || p.stage != stage || p.bar.GetMax64() != total && total > 0 {
		p.clear()
		p.stage = stage
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(w),
			progressbar.OptionSetDescription(printable(stage)),
			progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(done) // a bar that cannot be drawn must not fail the work
}

func (p *progress) clear() {
	if p != nil && p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
