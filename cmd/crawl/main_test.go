package main

import (
	"net/http/httptest"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/internal/standin"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"crawl": main})
}

func TestScripts(t *testing.T) {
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
	env.Setenv("X", x.URL)
	env.Setenv("BLUESKY", bluesky.URL)
	env.Setenv("TOKEN", standin.Token)
	env.Setenv("TREND", world.Topics[2].Trend().UTC().Format(time.RFC3339))
	return nil
}
