package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"analyze": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each run idles for a second under -race
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"generate": generate, "spread": spread, "truncate": truncate,
		},
	})
}

// truncate cuts a file to half its size.
func truncate(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(len(ts.ReadFile(args[0]))/2)))
}

// generate writes three synthetic topics with r = 4: as the folder "dataset", and
// as retweets.csv, retweets.csv.gz and trends.csv.
func generate(ts *testscript.TestScript, _ bool, _ []string) {
	trend, rng := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC), rand.New(rand.NewPCG(1, 1))
	scenario := synthtopic.Typical(4, 200)
	ts.Check(synthtopic.WriteArchive(ts.MkAbs("."), func(yield func(synthtopic.Trend, synthtopic.Topic) bool) {
		for _, name := range []string{"#one", "two", "three"} {
			if !yield(synthtopic.Trend{Name: name, Time: trend}, scenario.Topic(rng)) {
				return
			}
		}
	}))

	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write([]byte(ts.ReadFile("retweets.csv")))
	ts.Check(errors.Join(err, packer.Close()))
	ts.Check(os.WriteFile(ts.MkAbs("retweets.csv.gz"), packed.Bytes(), 0o600))

	var batch data.Batch
	defer batch.Close()
	ctx := context.Background()
	_, err = archive.Read(ctx, &batch, []string{ts.MkAbs("retweets.csv")}, archive.Options{Trends: ts.MkAbs("trends.csv")})
	ts.Check(err)
	writer, err := data.OpenWriter(ts.MkAbs("dataset"))
	ts.Check(err)
	_, err = writer.Import(ctx, &batch)
	ts.Check(errors.Join(err, writer.Close()))
}
