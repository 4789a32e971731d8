package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/analysis/simulate"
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
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"generate": generate, "truncate": truncate},
	})
}

// truncate cuts a file to half its size.
func truncate(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(len(ts.ReadFile(args[0]))/2)))
}

// generate writes three synthetic topics with r = 4: as the folder "dataset", and
// as retweets.csv, retweets.csv.gz and trends.csv.
func generate(ts *testscript.TestScript, _ bool, _ []string) {
	var batch data.Batch
	defer batch.Close()
	trend, rng := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC), rand.New(rand.NewPCG(1, 1))
	scenario := simulate.Scenario{R: 4, Posts: 200, PostTime: simulate.Rising, Delay: simulate.LogNormal(0.3, 1.5), After: simulate.Window}
	retweets, trends := bytes.NewBufferString("topic,retweet_id,original_id\n"), bytes.NewBufferString("topic,trend_time\n")
	for _, name := range []string{"#one", "two", "three"} {
		rows := simulate.Rows(scenario.Topic(rng), trend)
		ts.Check(simulate.Add(&batch, name, trend, rows))
		fmt.Fprintf(trends, "%s,%s\n", name, trend.Format(time.RFC3339))
		for _, row := range rows {
			fmt.Fprintf(retweets, "%s,%s,%s\n", name, row.ID, row.OriginalID)
		}
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(retweets.Bytes())
	ts.Check(errors.Join(err, packer.Close()))
	for name, content := range map[string]*bytes.Buffer{"retweets.csv": retweets, "retweets.csv.gz": &packed, "trends.csv": trends} {
		ts.Check(os.WriteFile(ts.MkAbs(name), content.Bytes(), 0o600))
	}
	writer, err := data.OpenWriter(ts.MkAbs("dataset"))
	ts.Check(err)
	_, err = writer.Import(context.Background(), &batch)
	ts.Check(errors.Join(err, writer.Close()))
}
