// Package commandtest builds the real commands, and runs them against the
// stand-ins, which only packages under crawler can import.
package commandtest

import (
	"fmt"
	"io/fs"
	"net/http"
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

// builds has a build of each command that the tests run, which is made when first asked for.
var builds = map[string]func() error{"crawl": buildOnce("crawl"), "analyze": buildOnce("analyze")}

func buildOnce(command string) func() error {
	return sync.OnceValue(func() error {
		// go test caches a result until something that the test imported or opened
		// changes. Opening the sources' folders makes it watch the command too.
		for _, folder := range []string{"analysis", "cmd", "crawler", "data", "fit", "internal"} {
			visit := func(_ string, _ fs.DirEntry, err error) error { return err }
			if err := filepath.WalkDir(filepath.Join(moduleRoot, folder), visit); err != nil {
				return err
			}
		}
		// Without symbols it links in half the time.
		cmd := exec.Command("go", "build", "-ldflags=-s -w", "-o", binDir, moduleRoot+"/cmd/"+command)
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
		return nil
	})
}

// build returns the path of a command.
func build(t *testing.T, command string) string {
	if err := builds[command](); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(binDir, command)
}

func TestScripts(t *testing.T) {
	build(t, "crawl")
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, Setup: serve})
}

// serve starts the stand-ins for a script. Their topic #SolarEclipse is trending,
// and #ReadingWeek began to at $TREND, more than 72 hours ago. $NEW_STATUS is a
// Bluesky whose 25 trends have a status that the client does not know.
func serve(env *testscript.Env) error {
	start := time.Now().Add(-80 * time.Hour).Truncate(time.Second)
	world := standin.NewWorld(standin.Spec{Start: start, Length: time.Hour, Topics: 1, Posts: 40, Retweets: 600, R: 2})
	x := httptest.NewServer(standin.NewX(world, standin.XOptions{}))
	bluesky := httptest.NewServer(standin.NewBluesky(world, standin.Options{}))
	busy := standin.NewWorld(standin.Spec{
		Start: time.Now().Add(-2 * time.Hour), Length: time.Hour, Topics: 25, Posts: 20, Retweets: 100, R: 2,
	})
	garbled := httptest.NewServer(standin.NewBluesky(busy, standin.Options{
		Script: func(*http.Request) standin.Fault { return standin.NewStatus },
	}))
	env.Defer(garbled.Close)
	env.Setenv("NEW_STATUS", garbled.URL)
	env.Defer(x.Close)
	env.Defer(bluesky.Close)
	env.Setenv("PATH", binDir+string(filepath.ListSeparator)+env.Getenv("PATH"))
	env.Setenv("X", x.URL)
	env.Setenv("BLUESKY", bluesky.URL)
	env.Setenv("TOKEN", standin.Token)
	env.Setenv("TREND", world.Topics[2].Trend().UTC().Format(time.RFC3339))
	return nil
}
