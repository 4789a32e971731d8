// Package commandtest builds the real crawl command, and runs it against the
// stand-ins, which only packages under crawler can import.
package commandtest

import (
	"fmt"
	"io/fs"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/crawler/internal/standin"
)

// moduleRoot is relative to this package's folder, where its tests run.
const moduleRoot = "../../.."

// binDir holds the built command.
var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "tapdip-bin-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
	m.Run()
}

var buildOnce = sync.OnceValue(func() error {
	// go test caches a result until something that the test imported or opened
	// changes. Opening the sources' folders makes it watch the command too.
	for _, folder := range []string{"cmd", "crawler", "data", "internal"} {
		visit := func(_ string, _ fs.DirEntry, err error) error { return err }
		if err := filepath.WalkDir(filepath.Join(moduleRoot, folder), visit); err != nil {
			return err
		}
	}
	if out, err := exec.Command("go", "build", "-o", binDir, moduleRoot+"/cmd/crawl").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
})

// buildCrawl returns the path of the crawl command.
func buildCrawl(t *testing.T) string {
	if err := buildOnce(); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(binDir, "crawl")
}

func TestScripts(t *testing.T) {
	buildCrawl(t)
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, Setup: serve})
}

// serve starts the stand-ins for a script. Their topic #SolarEclipse is trending,
// and #ReadingWeek began to at $TREND, more than 72 hours ago.
func serve(env *testscript.Env) error {
	start := time.Now().Add(-80 * time.Hour).Truncate(time.Second)
	world := standin.NewWorld(standin.Spec{Start: start, Length: time.Hour, Topics: 1, Posts: 40, Retweets: 600, R: 2})
	x := httptest.NewServer(standin.NewX(world, standin.XOptions{}))
	bluesky := httptest.NewServer(standin.NewBluesky(world, standin.Options{}))
	env.Defer(x.Close)
	env.Defer(bluesky.Close)
	env.Setenv("PATH", binDir+string(filepath.ListSeparator)+env.Getenv("PATH"))
	env.Setenv("X", x.URL)
	env.Setenv("BLUESKY", bluesky.URL)
	env.Setenv("TOKEN", standin.Token)
	env.Setenv("TREND", world.Topics[2].Trend().UTC().Format(time.RFC3339))
	return nil
}
