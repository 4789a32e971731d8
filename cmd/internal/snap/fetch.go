package snap

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/input"
)

// MaxDownload is the size of the largest download, in bytes. LiveJournal has about 260 MB.
const MaxDownload = 2 << 30

// Options says where graphs come from and go.
type Options struct {
	CacheDir string        // tapdip/snap in the user's cache if empty
	BaseURL  string        // a mirror that has SNAP's files under their own names
	Patience time.Duration // how long the server may be silent; 30 s if 0
	Progress func(done, total int64)
}

// Fetch returns the path of a graph's file, which it downloads unless the cache
// has it, compressed or not. Only a whole gzip file of arcs enters the cache.
func Fetch(ctx context.Context, g Graph, opts Options) (string, error) {
	if opts.CacheDir == "" {
		dir, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("snap:%s has no folder to go to (%w); download %s and name the file instead",
				g.Name, err, g.URL)
		}
		opts.CacheDir = filepath.Join(dir, "tapdip", "snap")
	}
	name := path.Base(g.URL)
	file := filepath.Join(opts.CacheDir, name)
	for _, cached := range []string{file, strings.TrimSuffix(file, ".gz")} { // some browsers unpack what they fetch
		if info, err := os.Stat(cached); err == nil && info.Size() > 0 {
			return cached, nil
		}
	}
	address := g.URL
	if opts.BaseURL != "" {
		address = strings.TrimSuffix(opts.BaseURL, "/") + "/" + name
	}
	err := atomicfile.Write(file, func(w io.Writer) error { return download(ctx, w, address, opts) })
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("cannot download snap:%s: %w; try again, or fetch %s another way and put it at %s",
			g.Name, err, g.URL, file)
	}
	return file, nil
}

func download(ctx context.Context, w io.Writer, address string, opts Options) (err error) {
	patience := cmp.Or(opts.Patience, 30*time.Second)
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(patience, func() { cancel(fmt.Errorf("the server was silent for %v", patience)) })
	defer watchdog.Stop()
	defer func() {
		// The caller names the file and the address, so only the cause is kept.
		if located, ok := errors.AsType[*input.Error](err); ok {
			err = located.Err
		} else if failed, ok := errors.AsType[*url.Error](err); ok {
			err = failed.Err
		}
		if err != nil {
			err = cmp.Or(context.Cause(ctx), err)
		}
	}()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Accept-Encoding", "identity") // or the client would unpack the file
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	step := func(done, total int64) {
		watchdog.Reset(patience)
		if opts.Progress != nil {
			opts.Progress(done, total)
		}
	}
	return verify(&transfer{from: response.Body, to: w, total: max(response.ContentLength, 0), step: step})
}

// verify reads a download to its end, where gzip keeps its checksum.
func verify(r io.Reader) error {
	f, err := input.NewFile("download", r, input.Options{})
	if err != nil {
		return err
	}
	defer f.Close()
	head, _, err := input.Refill(f, make([]byte, 64), nil)
	if err != nil {
		return err
	}
	head = bytes.TrimSpace(head)
	opensLikeArcs := len(head) > 0 && strings.IndexByte("#0123456789", head[0]) >= 0
	if !f.Compressed || !opensLikeArcs {
		return fmt.Errorf("the server sent %s, and no compressed list of arcs", input.Quote(string(head)))
	}
	_, err = io.Copy(io.Discard, f)
	return err
}

// transfer is a reader that saves and counts what is read through it.
type transfer struct {
	from        io.Reader
	to          io.Writer
	done, total int64
	step        func(done, total int64)
	err         error
}

func (t *transfer) Read(p []byte) (n int, err error) {
	if t.err != nil {
		return 0, t.err
	}
	n, t.err = t.from.Read(p)
	t.done += int64(n)
	if max(t.done, t.total) > MaxDownload {
		t.err = fmt.Errorf("the file is %w (over %d GiB)", input.ErrTooLarge, MaxDownload>>30)
	} else if _, err := t.to.Write(p[:n]); err != nil {
		t.err = err
	}
	t.step(t.done, t.total)
	return n, t.err
}
