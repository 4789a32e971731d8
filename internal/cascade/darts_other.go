//go:build !amd64 || purego

package cascade

import "github.com/tapdip/tapdip/internal/random"

var hasVectors = false

func throwByVectors(*boards, *darts, int) { panic("cascade: no vector code") }

func keepByVectors(*darts, *random.Table, float32, int, int) (int, int) {
	panic("cascade: no vector code")
}

func addPickedByVectors(*scanner, *slots, []uint32, random.Stream, uint32, uint32, uint32, int) int {
	panic("cascade: no vector code")
}
