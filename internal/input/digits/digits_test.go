package digits

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestAgainstStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		text := make([]byte, rng.IntN(Max+3))
		for i := range text {
			if text[i] = byte('0' + rng.IntN(10)); rng.IntN(20) == 0 {
				text[i] = byte(rng.IntN(256))
			}
		}
		want, err := strconv.ParseUint(string(text), 10, 64)
		if got, ok := Parse(text); ok != (err == nil && len(text) <= Max) || ok && got != want {
			t.Fatalf("Parse(%q) = %d, %v", text, got, ok)
		}
		padded := string(text) + "        "
		size := min(len(padded)-len(strings.TrimLeft(padded, "0123456789")), 8)
		want, _ = strconv.ParseUint(padded[:size], 10, 64)
		if got, n := Leading([]byte(padded)); got != want || n != size {
			t.Fatalf("Leading(%q) = %d, %d", padded, got, n)
		}
	}
}
