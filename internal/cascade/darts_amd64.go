//go:build !purego

package cascade

import (
	"golang.org/x/sys/cpu"

	"github.com/tapdip/tapdip/internal/random"
)

// hasVectors says whether darts are thrown, and picked arcs found, by AVX-512. That changes no result.
var hasVectors = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasPOPCNT

// throwByVectors is the loop of [boards.throw].
//
//go:noescape
func throwByVectors(b *boards, d *darts, count int)

// keepByVectors is the loop of [darts.keepInTime] without a scale. It stops at
// the end, or before a vector in which a delay is in a tail of its law.
//
//go:noescape
func keepByVectors(d *darts, delays *random.Table, limit float32, done, kept int) (nowDone, nowKept int)

// addPickedByVectors is the loop of [scanner.addPicked].
//
//go:noescape
func addPickedByVectors(
	c *scanner, s *slots, targets []uint32, key random.Stream, from, to, origin uint32, found int,
) (nowFound int)
