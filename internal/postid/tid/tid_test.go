package tid

import (
	"testing"
	"time"
)

func TestTime(t *testing.T) {
	want := time.Date(2024, 9, 9, 19, 46, 2, 246e6, time.UTC).UnixMilli()
	for _, key := range []string{"3l3qo2vuowo2b", New(want, 0), New(want, 999_999)} {
		if got, ok := Time(key); !ok || got != want {
			t.Errorf("Time(%s) = %d, %v; want %d", key, got, ok, want)
		}
	}
	for _, key := range []string{"", "self", "3l3qo2vuowo2", "3L3QO2VUOWO2B", "zl3qo2vuowo2b", "3l3qo2vuowo21"} {
		if got, ok := Time(key); ok {
			t.Errorf("Time(%q) = %d", key, got)
		}
	}
}
