package snap

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestLookup(t *testing.T) {
	for name, file := range map[string]string{
		"Facebook": "facebook_combined", "wiki-Vote": "wiki-Vote", "soc-Epinions1": "soc-Epinions1",
		"slashdot": "soc-Slashdot0811", "twitter": "twitter_combined", "gplus": "gplus_combined",
		"pokec": "soc-pokec-relationships", "LiveJournal": "soc-LiveJournal1",
	} {
		g, err := Lookup(name)
		if err != nil || g.URL != "https://snap.stanford.edu/data/"+file+".txt.gz" || g.Undirected != (name == "Facebook") {
			t.Errorf("%s: %+v, %v", name, g, err)
		}
	}
	if _, err := Lookup("../x"); err == nil || !strings.Contains(err.Error(), "facebook, wiki-vote") {
		t.Errorf("unknown name: %v", err)
	}
}

func gzipped(text string) []byte {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(text))
	_ = z.Close()
	return b.Bytes()
}

func arcs() []byte {
	var text strings.Builder
	for i := range 50_000 {
		fmt.Fprintln(&text, i, i*i%9973)
	}
	return gzipped(text.String())
}

// serve returns a graph and options that both lead only to a loopback server.
func serve(t *testing.T, handler http.HandlerFunc) (*httptest.Server, Graph, Options) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	g := Graph{Name: "test", URL: server.URL + "/data/test.txt.gz"}
	return server, g, Options{CacheDir: t.TempDir(), BaseURL: server.URL + "/mirror/"}
}

func TestFetchDownloadsOnce(t *testing.T) {
	body := arcs()
	server, g, opts := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/mirror/test.txt.gz" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		w.Header().Set("Content-Encoding", "gzip") // as some servers label every .gz file
		_, _ = w.Write(body)
	})
	var done, total int64
	opts.Progress = func(d, n int64) { done, total = d, n }
	for range 2 {
		path, err := Fetch(t.Context(), g, opts)
		got, _ := os.ReadFile(path)
		if err != nil || !bytes.Equal(got, body) || done != int64(len(body)) || total != done {
			t.Fatalf("%d of %d bytes, progress %d of %d, %v", len(got), len(body), done, total, err)
		}
		server.Close()
	}
}

func TestFetchCachesNothingBad(t *testing.T) {
	body := arcs()
	send := func(b []byte, length int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", strconv.Itoa(length))
			_, _ = w.Write(b)
		}
	}
	whole := func(b []byte) http.HandlerFunc { return send(b, len(b)) }
	damaged := bytes.Clone(body)
	damaged[len(damaged)-6]++
	for name, c := range map[string]struct {
		handler http.HandlerFunc
		want    string
	}{
		"missing":         {http.NotFound, "404"},
		"dropped":         {send(body[:len(body)/2], len(body)), "cut off"},
		"half a file":     {whole(body[:len(body)/2]), "cut off"},
		"bad checksum":    {whole(damaged), "damaged"},
		"empty":           {whole(nil), "no compressed list"},
		"login page":      {whole([]byte("<html>Sign in")), "<html>"},
		"compressed page": {whole(gzipped("<html>Sign in")), "<html>"},
		"stalled": {func(w http.ResponseWriter, r *http.Request) {
			_, _ = w.Write(body[:len(body)/2])
			<-r.Context().Done()
		}, "silent"},
		"offline": {nil, "refused"},
	} {
		t.Run(name, func(t *testing.T) {
			server, g, opts := serve(t, c.handler)
			switch name {
			case "offline":
				server.Close()
			case "stalled":
				opts.Patience = 50 * time.Millisecond
			}
			_, err := Fetch(t.Context(), g, opts)
			cure := "put it at " + filepath.Join(opts.CacheDir, "test.txt.gz")
			if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), cure) {
				t.Errorf("got %v, want %q and where to put the file", err, c.want)
			}
			if left, _ := fs.Glob(os.DirFS(opts.CacheDir), "*"); len(left) > 0 {
				t.Errorf("left %v", left)
			}
		})
	}
}

func TestFetchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, g, opts := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if _, err := Fetch(ctx, g, opts); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestFetchTakesAnUnpackedCopy(t *testing.T) {
	_, g, opts := serve(t, http.NotFound)
	want := filepath.Join(opts.CacheDir, "test.txt")
	if err := os.WriteFile(want, []byte("1 2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Fetch(t.Context(), g, opts); got != want {
		t.Errorf("got %q, %v", got, err)
	}
}
