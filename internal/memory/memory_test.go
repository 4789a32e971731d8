package memory

import (
	"errors"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{
		"8GB": 8 << 30, "1.5 GiB": 3 << 29, "512m": 512 << 20, "2kb": 2048,
		"8": 0, "-1GB": 0, "NaNGB": 0, "0MB": 0, "GB": 0, "1e30TB": 0, "8GG": 0,
	} {
		if got, err := Parse(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("Parse(%q) = %d, %v", text, got, err)
		}
	}
}

func TestBudget(t *testing.T) {
	b := NewBudget(10 << 20)
	if err := b.Reserve(6<<20, "one"); err != nil {
		t.Fatal(err)
	}
	err := b.Reserve(6<<20, "two")
	if !errors.Is(err, ErrExceeded) || !strings.Contains(err.Error(), "two would bring the total to about 12 MB") {
		t.Errorf("got %v", err)
	}
	b.Release(2 << 20)
	if b.Reserve(6<<20, "two") != nil {
		t.Error("released memory is not available again")
	}
}
