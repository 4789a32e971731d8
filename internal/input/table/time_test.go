package table

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func parseTime(text string, opts Options) (time.Time, time.Duration, error) {
	p, err := NewTimeParser(opts)
	if err != nil {
		return time.Time{}, 0, err
	}
	return p.Parse([]byte(text))
}

func TestSpellingsOfOneMoment(t *testing.T) {
	want := time.Date(2019, 7, 25, 20, 30, 0, 0, time.UTC)
	for unit, spellings := range map[time.Duration][]string{
		time.Minute: {
			"2019-07-25T20:30Z", "2019/7/25 20:30", "25/07/2019 20:30", "7/25/19 8:30 PM", "25.07.19 20:30 Uhr",
			"25-Jul-19 20:30",
			"July 25th, 2019 at 8:30\u202fp.m.", "8:30 PM · Jul 25, 2019", "20:30 25-07-2019",
			"25. Juli 2019 20.30", "25 juil. 2019 20h30",
			"25 de julio de 2019, 20:30", "2019年7月25日 20時30分", "201907252030", "2019-07-25 16:30 EDT",
			"2019-07-26 05:30 UTC+9", "43671.8542",
		},
		time.Second: {
			"2019-07-25T20:30:00Z", "'2019-07-25 20:30:00", "2019-07-25 20:30:00 UTC", "2019-07-25 22:30:00+02",
			"2019-07-26T02:00:00+05:30",
			"Thu Jul 25 20:30:00 +0000 2019", "Thu, 25 Jul 2019 13:30:00 -0700",
			"Thu Jul 25 2019 22:30:00 GMT+0200 (Central European Summer Time)",
			"20190725T203000Z", "20190725203000", "1564086600", "43671.8541666667", "43671,85417",
		},
		time.Millisecond: {"2019-07-25T20:30:00.000Z", "2019-07-25 20:30:00,000", "1564086600000", "1564086600.000"},
		time.Microsecond: {"2019-07-25 20:30:00.000000+00:00", "1564086600000000"},
	} {
		for _, text := range spellings {
			if got, gotUnit, err := parseTime(text, Options{}); !got.Equal(want) || gotUnit != unit {
				t.Errorf("%s: %v to the %v, %v", text, got, gotUnit, err)
			}
		}
	}
}

func TestTimesThatNeedAFlag(t *testing.T) {
	for _, c := range []struct {
		text, problem string
		opts          Options
		want          string
	}{
		{"03/04/2024", "could be 3 April 2024 or 4 March 2024; set Options.DateOrder",
			Options{DateOrder: "dmy"}, "2024-04-03T00:00:00Z"},
		{"15/12/14 12:00 am", "Options.DateOrder", Options{DateOrder: "ymd"}, "2015-12-14T00:00:00Z"},
		{"2024-01-10 08:00 CST", "Options.Timezone", Options{Timezone: "America/Chicago"}, "2024-01-10T14:00:00Z"},
		{"2024-07-10 08:00 BST", "Options.Timezone", Options{Timezone: "Europe/London"}, "2024-07-10T07:00:00Z"},
		{"2024-07-10 08:00:00", "", Options{Timezone: "Europe/Paris"}, "2024-07-10T06:00:00Z"},
		{"2024-07-10 08:00:00", "", Options{Timezone: "UTC-3"}, "2024-07-10T11:00:00Z"},
		{"2024-07-10T08:00:00Z", "", Options{Timezone: "+09:00"}, "2024-07-10T08:00:00Z"},
		{"2024-10-27 02:30 CEST", "", Options{Timezone: "Europe/Paris"}, "2024-10-27T00:30:00Z"},
		{"04/04/2024", "", Options{}, "2024-04-04T00:00:00Z"},
		{"03.04.2024", "", Options{DateOrder: "mdy"}, "2024-03-04T00:00:00Z"},
	} {
		_, _, err := parseTime(c.text, Options{})
		if c.problem != "" && (err == nil || !strings.Contains(err.Error(), c.problem)) {
			t.Errorf("%s without a flag: %v", c.text, err)
		}
		if got, _, err := parseTime(c.text, c.opts); got.Format(time.RFC3339) != c.want {
			t.Errorf("%s with %+v: %v, %v", c.text, c.opts, got, err)
		}
	}
	for _, text := range []string{"2024-03-31 02:30", "2024-10-27 02:30:00"} {
		if _, _, err := parseTime(text, Options{Timezone: "Europe/Paris"}); !errors.Is(err, ErrClockChange) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestNotTimes(t *testing.T) {
	for _, text := range []string{
		"", "yesterday", "08:00", "25:00.0", "2023-02-29", "2024-13-01T00:00:00Z", "2024-01-01T25:00:00Z",
		"2024-01-01 13:00 pm", "2024-01", "July 2019",
		"1.56E+09", "12345", "2024033114", "2024-01-01 08:00 +25:00", "2024-01-01 08:00 09:00",
		"2024-01-01 08:00-09:00 +01:00", "########",
	} {
		if got, _, err := parseTime(text, Options{}); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestColumnSettlesDateOrder(t *testing.T) {
	for rows, want := range map[string]string{
		"a,03/04/2024\nb,25/04/2024\n":               "Apr 3|Apr 25|",
		"a,03/04/2024\nb,04/25/2024\n":               "Mar 4|Apr 25|",
		"a,03/04/2024\nb,05/04/2024\n":               "f:2: cost: \"03/04/2024\" could be",
		"a,03/04/2024\nb,25/04/2024\nc,04/25/2024\n": "f:4: cost: \"04/25/2024\" has its day and month in another order",
	} {
		r, err := open("topic,cost\n"+rows, topics, Options{})
		got := ""
		for err == nil && r.Next() {
			var when time.Time
			when, _, err = r.Time(1)
			got += when.Format("Jan 2|")
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", rows, got, want)
		}
	}
}

// What package time writes comes back.
func TestReadsWhatTimeFormats(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	layouts := []string{
		time.RFC3339, time.RFC3339Nano, time.RubyDate, time.RFC1123Z,
		"Monday, January 2, 2006 3:04:05 PM -07:00", "01/02/2006 15:04:05 -0700", "02-Jan-06 15:04:05 Z0700",
	}
	for range 5000 {
		zone := time.FixedZone("", (rng.IntN(53)-24)*1800)
		want := time.Unix(1.1e9+rng.Int64N(1e9), 0).In(zone)
		text := want.Format(layouts[rng.IntN(len(layouts))])
		if got, _, err := parseTime(text, Options{DateOrder: "mdy"}); !got.Equal(want) {
			t.Fatalf("%s: %v, %v", text, got, err)
		}
	}
}

func FuzzTime(f *testing.F) {
	for _, seed := range []string{
		"2019-07-25T20:30:00.5+02:00", "Thu Jul 25 20:30:00 +0000 2019", "7/25/19 8:30 PM", "43671.85", "1564086600",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, unit, err := parseTime(text, Options{})
		want, stdErr := time.Parse(time.RFC3339Nano, text)
		if err == nil && (unit <= 0 || stdErr == nil && !got.Equal(want)) {
			t.Errorf("%q: %v to the %v; package time gives %v", text, got, unit, want)
		}
	})
}
