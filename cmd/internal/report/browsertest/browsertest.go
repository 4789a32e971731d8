// Package browsertest opens pages in headless Chromium, for tests.
package browsertest

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// ScreenshotsVariable names the environment variable that, set to a folder,
// makes [Open] save a picture of each page there.
const ScreenshotsVariable = "TAPDIP_SCREENSHOTS"

// Open loads the HTML file at path with the network cut off, and returns the
// document as the browser holds it once its scripts have run. Any console
// message, such as a script error or a blocked request, fails the test. Without
// Chromium on PATH, or under -short, the test is skipped.
func Open(tb testing.TB, path string) string {
	tb.Helper()
	return open(tb, path)
}

// Drive is Open for a copy of a report that also runs script, as a reader's hands would. The
// script can leave what it sees in the document. Up to a minute of timers passes at once.
func Drive(tb testing.TB, path, script string) string {
	tb.Helper()
	page, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	hash := sha256.Sum256([]byte(script))
	allowed := fmt.Sprintf("script-src 'sha256-%s'", base64.StdEncoding.EncodeToString(hash[:]))
	driven := strings.Replace(string(page), "script-src", allowed, 1)
	driven = strings.Replace(driven, "</body>", "<script>"+script+"</script></body>", 1)
	path = filepath.Join(tb.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(driven), 0o600); err != nil {
		tb.Fatal(err)
	}
	return open(tb, path, "--virtual-time-budget=60000")
}

func open(tb testing.TB, path string, extra ...string) string {
	tb.Helper()
	if testing.Short() {
		tb.Skip("browser tests do not run under -short")
	}
	dom, log := run(tb, path, append(extra, "--dump-dom")...)
	for line := range strings.Lines(log) {
		if strings.Contains(line, ":CONSOLE") {
			tb.Errorf("the page wrote to the console: %s", line)
		}
	}
	if !strings.Contains(dom, "</html>") {
		tb.Fatalf("Chromium gave no document:\n%s", log)
	}
	if dir := os.Getenv(ScreenshotsVariable); dir != "" {
		picture := filepath.Join(dir, strings.ReplaceAll(tb.Name(), "/", "-")+".png")
		run(tb, path, "--screenshot="+picture, "--window-size=1200,5000", "--hide-scrollbars")
	}
	return dom
}

func find(tb testing.TB) string {
	tb.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	tb.Skip("no chromium on PATH")
	return ""
}

func run(tb testing.TB, path string, extra ...string) (stdout, stderr string) {
	tb.Helper()
	browser := find(tb)
	path, err := filepath.Abs(path)
	if err != nil {
		tb.Fatal(err)
	}
	// Not tb.TempDir: the browser's helpers may still be writing as it exits,
	// and a failed removal should not fail the test.
	profile, err := os.MkdirTemp("", "browsertest")
	if err != nil {
		tb.Fatal(err)
	}
	defer os.RemoveAll(profile)
	args := append([]string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--enable-logging=stderr", "--user-data-dir=" + profile,
	}, extra...)
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	ctx, cancel := context.WithTimeout(tb.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, browser, append(args, address.String())...)
	var out, log bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &log, 5*time.Second
	if err := cmd.Run(); err != nil {
		tb.Fatal(fmt.Errorf("running %s: %w\n%s", browser, err, &log))
	}
	return out.String(), log.String()
}
