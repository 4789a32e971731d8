package snowflake

import (
	"strconv"
	"testing"
	"time"
)

func TestPublishedTimes(t *testing.T) {
	for id, want := range map[string]string{
		"818112978033713152":  "2017-01-08T15:11:48.424Z",
		"1346889436626259968": "2021-01-06T18:40:40.344Z",
	} {
		ms, ok := Time(id)
		if got := time.UnixMilli(ms).UTC().Format(time.RFC3339Nano); !ok || got != want {
			t.Errorf("Time(%s) = %s, %v; want %s", id, got, ok, want)
		}
		if back, _ := Time(strconv.FormatInt(New(ms, -1), 10)); back != ms {
			t.Errorf("New(%d) reads back as %d", ms, back)
		}
	}
}

func TestNotSnowflakes(t *testing.T) {
	for _, id := range []string{
		"", "20", "29700859247", "81811297803371", "-818112978033713152",
		"1.15E+18", "9223372036854775808", "3l3qo2vuowo2b",
	} {
		if ms, ok := Time(id); ok {
			t.Errorf("Time(%q) = %d", id, ms)
		}
	}
}
