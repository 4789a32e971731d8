package archive

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

func TestChoiceOfTimes(t *testing.T) {
	const repost = "at://did:plc:a/app.bsky.feed.repost/3l3qo2vuowo2b" // 2024-09-09T19:46:02.246036Z
	for _, c := range []struct {
		row, zone     string
		delay         string // empty if the row is dropped
		step, warning string
	}{
		{row: "$OR," + oldID + ",,", delay: "35019h28m51.92s", step: "1ms"},
		{row: "$RT,$OR,2021-01-06 18:41,2021-01-06", delay: "1m0s", step: "1ms"},
		{row: "$RT,,,$or", delay: "1m0.344s", step: "1s"},
		{row: "2,1,$rt,$or", delay: "1m0s", step: "1s"},
		{row: ",,2021-01-06 18:45,2021-01-06 18:40", delay: "5m0s", step: "1m0s"},
		{row: ",,1609958500123,1609958500000", delay: "123ms", step: "1s"},
		{row: repost + ",,,2024-09-09T19:46:00.001Z", delay: "2.245s", step: "1ms"},
		{row: repost + ",a,2024-09-09T19:47:00Z,2024-09-09T19:46:00Z", delay: "1m0s", step: "1s"},
		{row: "$RT,$OR,2021-01-06 19:41:40,2021-01-06 19:40:40", zone: "Europe/Paris", delay: "1m0s", step: "1ms"},
		{row: "$RT,$OR,2021-01-06 19:41:40,$or", delay: "1h1m0s", step: "1s", warning: "an ID disagrees"},
		{row: "$OR,$RT,,", delay: "-1m0s", step: "1ms", warning: "negative delay"},
		{row: "1.35E+18,1.35E+18,$rt,$or", delay: "1m0s", step: "1s", warning: "rounded"},
		{row: "$RT,$OR,2021-01-06 19:41:40,", warning: "Options.Timezone"},
		{row: "1.35E+18,$OR,,", warning: "rounded"},
		{row: `$RT,"1,34688943662626E+18",,`, delay: "1m0s", step: "1ms", warning: "rounded"},
		{row: "$RT,1346889436626259968.0,,", delay: "1m0s", step: "1ms", warning: "rounded"},
		{row: "$RT,1.34688943663e+18,,", warning: "rounded"}, // may be over a millisecond off
		{row: "$RT,1350000000000000000.0,,", warning: "rounded"},
		{row: "$RT,1.350000000000000000e+18,,", warning: "rounded"},
		{row: "$RT," + fmt.Sprint(float64(float32(1346889436626259968))) + ",,", warning: "rounded"},
		{row: "1346889688284490000,1346889436626250000,,", warning: "rounded"},
		{row: "$RT,29700859247,,", warning: "neither a time nor an ID"},
		{row: ",,2021-01-07,2021-01-06", warning: "without a time of day"},
		{row: ",,2021-10-31 02:30,2021-10-31 01:00", zone: "Europe/Paris", warning: "change of the clocks"},
	} {
		opts := oneTopic
		opts.Timezone = c.zone
		r, err := readText(t, opts, "retweet_id,original_id,retweet_time,original_time\n"+c.row+"\n")
		warnings := strings.Join(r.Warnings, "")
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: warned %q, want %q", c.row, warnings, c.warning)
		}
		if c.delay == "" && r.Kept == 0 && r.Read == 1 {
			continue
		}
		if err != nil || r.delays() != "#Vote["+c.delay+"]" || r.series[0].Topic.Resolution.String() != c.step {
			t.Errorf("%s: got %s, %+v, %v", c.row, r.delays(), r.series, err)
		}
	}
}

func TestWholeMinutesWrittenWithSeconds(t *testing.T) {
	text := "retweet_time,original_time\n"
	for minute := range 5 {
		text += fmt.Sprintf("2021-01-06T18:1%d:00.000Z,2021-01-06T18:00:07Z\n", minute)
	}
	if r, err := readText(t, oneTopic, text); err != nil || r.series[0].Topic.Resolution != time.Minute {
		t.Error(r.series, err)
	}
}

// Tables of random retweets, some of whose IDs a spreadsheet has rounded.
func TestRoundedIDsNeverYieldTimesOrMergeRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, c := range []struct{ rows, roundedFrom int }{
		{1, 0}, {3, 0}, {50, 0}, {9000, 0}, {9000, 5000}, {9000, 8990}, {3, 3}, {30_000, 30_000},
	} {
		if testing.Short() && c.rows > blockSize && c.roundedFrom != 5000 {
			continue
		}
		ids, both := []string{"retweet_id,original_id"}, []string{"retweet_id,original_id,retweet_time,original_time"}
		var want []int64
		for i := range c.rows {
			// Rounding merges IDs of one millisecond.
			ms := 1.5e12 + int64(i/2)*1000
			pair := [2]string{}
			for side := range pair {
				pair[side] = strconv.FormatInt(snowflake.New(ms-int64(side)*5000, int64(i%2+2*rng.IntN(100))), 10)
				if i >= c.roundedFrom {
					pair[side] = pair[side][:15] + "000"
				}
			}
			ids = append(ids, pair[0]+","+pair[1])
			both = append(both, fmt.Sprint(ids[i+1], ",", ms, ",", ms-5000))
			want = append(want, ms)
		}
		if r, err := readText(t, oneTopic, strings.Join(both, "\n")); err != nil || !slices.Equal(r.series[0].Time, want) {
			t.Errorf("%+v, with times: %+v, %v", c, r.Report, err)
		}
		// Once a column is known to be rounded, an exact ID that ends in zeros goes too.
		r, _ := readText(t, oneTopic, strings.Join(ids, "\n"))
		if r.Kept > c.roundedFrom || r.Kept < c.roundedFrom*98/100 || c.roundedFrom == c.rows && r.Kept != c.rows {
			t.Errorf("%+v, IDs alone: %+v", c, r.Report)
		}
	}
}

func TestOnePopularOriginalThatEndsInZeros(t *testing.T) {
	text := "retweet_id,original_id\n"
	for i := range int64(20) {
		text += fmt.Sprint(snowflake.New(1.7e12+i, 1), ",1346889436626250000\n")
	}
	if r, err := readText(t, oneTopic, text); err != nil || r.Kept != 20 {
		t.Error(r.Report, err)
	}
}
