//go:build !purego

// The loops of darts.go and threshold.go that do the most arithmetic, on 16 darts or arcs at a time.
// Each step has its twin there, and a test holds the results equal to the bit.

#include "go_asm.h"
#include "textflag.h"

// 0, 1, ..., 15, as bytes.
DATA laneNumbers<>+0(SB)/8, $0x0706050403020100
DATA laneNumbers<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $16

// Constants stay in registers. Z31 is the macros' scratch register.
#define LANE       Z16
#define EVENS      Z17 // picks the low halves of 16 words of 64 bits, from two registers
#define ODDS       Z18 // and the high halves
#define ONE        Z19
#define STEP       Z20 // SplitMix64's increment and multipliers
#define MULTIPLY1  Z21
#define MULTIPLY2  Z22
#define STARTS     Z23 // segmentStarts[k]
#define NEXTSTARTS Z24 // segmentStarts[k+1]
#define LOWBITS    Z25 // of each byte
#define HIGHBITS   Z26
#define BYTEMASK   Z27
#define SHAREMASK  Z28 // allShares - 1
#define UNIT24     Z29 // 2^-24
#define FOUR       Z30

// The predicates of comparisons.
#define BELOW    $1
#define AT_MOST  $2
#define AT_LEAST $5

#define SET32(value, z) MOVL $value, AX; VPBROADCASTD AX, z
#define SET64(value, z) MOVQ $value, AX; VPBROADCASTQ AX, z

#define SET_LANES \
	VPMOVZXBD laneNumbers<>(SB), LANE \
	SET32(1, ONE)                     \
	VPADDD    LANE, LANE, EVENS       \
	VPADDD    ONE, EVENS, ODDS

// WIDEN extends the 16 numbers in z, whose lower half is y, to 64 bits in low and high.
#define WIDEN(z, y, low, high) \
	VEXTRACTI64X4 $1, z, Y31 \
	VPMOVZXDQ     y, low     \
	VPMOVZXDQ     Y31, high

// NARROW sets z to the EVENS or the ODDS of low and high.
#define NARROW(which, low, high, z) \
	VMOVDQA32 which, z \
	VPERMI2D  high, low, z

#define XORSHIFT(n, z) VPSRLQ $n, z, Z31; VPXORQ Z31, z, z

// MIX turns eight states into the bits that random.Stream.Next returns with them.
#define MIX(z) \
	XORSHIFT(30, z)         \
	VPMULLQ MULTIPLY1, z, z \
	XORSHIFT(27, z)         \
	VPMULLQ MULTIPLY2, z, z \
	XORSHIFT(31, z)

// OF_BOARD sets z to a field of each dart's board.
#define OF_BOARD(field, z) VPERMD field(BX)(R8*4), Z1, z

// SEEK is a step of the binary search for the darts' boards.
#define SEEK(stride) \
	VPADDD    stride, Z1, Z14      \
	VPERMD    Z2, Z14, Z31         \
	VPCMPUD   AT_MOST, Z0, Z31, K1 \
	VMOVDQA32 Z14, K1, Z1

// SEGMENT_START is segmentStart, for the segments in Z9 and arcs = 256*Z12 + Z11, so that no product overflows.
#define SEGMENT_START(starts, z) \
	VPERMD  starts, Z9, Z31 \
	VPMULLD Z31, Z11, z     \
	VPMULLD Z31, Z12, Z31   \
	VPADDD  BYTEMASK, z, z  \
	VPSRLD  $8, z, z        \
	VPADDD  Z31, z, z

// These are random.Table's: its cells have 21 bits each, and 4 at each end are tails.
#define REST_BITS  21
#define TAIL_CELLS 4
#define BODY_CELLS 2040

// KEEP moves the lanes of z that K1 names to the place DX of an array. What follows
// them overwrites only darts that have been read.
#define KEEP(z, array) VPCOMPRESSD z, K1, z; VMOVDQU32 z, (array)(DX*4)

// DART_ARRAYS sets R9 to R13 to the arrays of the darts at DI.
#define DART_ARRAYS \
	MOVQ darts_at(DI), R9    \
	MOVQ darts_toss(DI), R10 \
	MOVQ darts_bits(DI), R11 \
	MOVQ darts_dist(DI), R12 \
	MOVQ darts_tag(DI), R13

// func throwByVectors(b *boards, d *darts, count int)
TEXT ·throwByVectors(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), BX
	MOVQ d+8(FP), DI
	MOVQ count+16(FP), CX
	DART_ARRAYS
	SET_LANES
	SET64(0x9e3779b97f4a7c15, STEP)
	SET64(0xbf58476d1ce4e5b9, MULTIPLY1)
	SET64(0x94d049bb133111eb, MULTIPLY2)
	SET32(0x01010101, LOWBITS)
	SET32(0x80808080, HIGHBITS)
	SET32(255, BYTEMASK)
	SET32((const_allShares-1), SHAREMASK)
	SET32(0x33800000, UNIT24)
	SET32(4, FOUR)
	VMOVDQU32 ·segmentStarts+0(SB), Y23
	VMOVDQU32 ·segmentStarts+4(SB), Y24
	MOVL      $0x5555, AX
	KMOVW     AX, K7 // the even lanes

	XORQ SI, SI // the first of the 16 darts
	XORQ R8, R8 // its board
	JMP  test

loop:
	// Z0 is the darts' numbers. No board is empty, so theirs are among the 16 from R8. Z1 is which.
	VPBROADCASTD SI, Z0
	VPADDD       LANE, Z0, Z0
	VMOVDQU32    boards_firstDart(BX)(R8*4), Z2
	VPXORD       Z1, Z1, Z1
	VPADDD       FOUR, FOUR, Z3
	VPADDD       ONE, ONE, Z4
	SEEK(Z3)
	SEEK(FOUR)
	SEEK(Z4)
	SEEK(ONE)

	// Z5 and Z6 are the boards' streams.
	WIDEN(Z1, Y1, Z5, Z6)
	VMOVDQU64 boards_rng(BX)(R8*8), Z3
	VPERMI2Q  (boards_rng+64)(BX)(R8*8), Z3, Z5
	VPERMI2Q  (boards_rng+64)(BX)(R8*8), Z3, Z6

	// Z7 and Z8 are the low and high halves of the draws. A board's first dart has its second draw.
	VPERMD  Z2, Z1, Z2
	VPSUBD  Z2, Z0, Z2
	VPADDD  Z4, Z2, Z2
	WIDEN(Z2, Y2, Z3, Z4)
	VPMULLQ STEP, Z3, Z3
	VPMULLQ STEP, Z4, Z4
	VPADDQ  Z5, Z3, Z3
	VPADDQ  Z6, Z4, Z4
	MIX(Z3)
	MIX(Z4)
	NARROW(EVENS, Z3, Z4, Z7)
	NARROW(ODDS, Z3, Z4, Z8)

	// Z9 is the segment: the number of ends that are not above the drawn share.
	OF_BOARD(boards_lowEnds, Z2)
	OF_BOARD(boards_highEnds, Z3)
	VPANDD  SHAREMASK, Z7, Z4
	VPMULLD LOWBITS, Z4, Z4
	VPORD   HIGHBITS, Z4, Z4
	VPSUBD  Z2, Z4, Z9
	VPSUBD  Z3, Z4, Z4
	VPANDD  HIGHBITS, Z9, Z9
	VPANDD  HIGHBITS, Z4, Z4
	VPSRLD  $7, Z9, Z9
	VPSRLD  $7, Z4, Z4
	VPADDD  Z4, Z9, Z9
	VPMULLD LOWBITS, Z9, Z9 // sums the bytes into the top one
	VPSRLD  $24, Z9, Z9

	// Z10 is its shares: a byte of ends - ends<<8.
	VPSLLD   $8, Z2, Z10
	VPSUBD   Z10, Z2, Z10
	VPSLLD   $8, Z3, Z4
	VPSRLD   $24, Z2, Z2
	VPORD    Z2, Z4, Z4
	VPTESTMD FOUR, Z9, K1
	VPSUBD   Z4, Z3, K1, Z10
	VPSLLD   $3, Z9, Z4
	VPRORVD  Z4, Z10, Z10
	VPANDD   BYTEMASK, Z10, Z10

	// Z2 is its first arc, and Z3 its length.
	OF_BOARD(boards_arcs, Z11)
	VPSRLD $8, Z11, Z12
	VPANDD BYTEMASK, Z11, Z11
	SEGMENT_START(STARTS, Z2)
	SEGMENT_START(NEXTSTARTS, Z3)
	VPSUBD Z2, Z3, Z3

	// Z2 becomes the arc that is hit, by random.Below in the odd lanes and in the even.
	VPSRLQ    $32, Z8, Z4
	VPSRLQ    $32, Z3, Z11
	VPMULUDQ  Z11, Z4, Z4
	VPMULUDQ  Z3, Z8, Z8
	VPSHUFD   $0xf5, Z8, K7, Z4
	VPADDD    Z4, Z2, Z2
	OF_BOARD(boards_first, Z4)
	VPADDD    Z4, Z2, Z2
	VMOVDQU32 Z2, (R9)(SI*4)

	// The toss.
	VPSRLD    $8, Z7, Z7
	VCVTDQ2PS Z7, Z7
	VCVTDQ2PS Z10, Z10
	VCVTDQ2PS Z3, Z3
	OF_BOARD(boards_shareDarts, Z4)
	VMULPS    UNIT24, Z7, Z7
	VMULPS    Z4, Z7, Z7
	VMULPS    Z10, Z7, Z7
	VDIVPS    Z3, Z7, Z7
	VMOVUPS   Z7, (R10)(SI*4)

	// delayBits.
	WIDEN(Z2, Y2, Z3, Z4)
	VPMULLQ   STEP, Z3, Z3
	VPMULLQ   STEP, Z4, Z4
	VPSUBQ    Z3, Z5, Z3
	VPSUBQ    Z4, Z6, Z4
	MIX(Z3)
	MIX(Z4)
	NARROW(EVENS, Z3, Z4, Z7)
	VMOVDQU32 Z7, (R11)(SI*4)

	OF_BOARD(boards_dist, Z3)
	OF_BOARD(boards_tag, Z4)
	VMOVDQU32 Z3, (R12)(SI*4)
	VMOVDQU32 Z4, (R13)(SI*4)

	// Move on by the boards that have begun by the next first dart.
	ADDQ         $const_lanes, SI
	VPBROADCASTD SI, Z0
	VPCMPUD      AT_LEAST, (boards_firstDart+4)(BX)(R8*4), Z0, K1
	KMOVW        K1, AX
	POPCNTL      AX, AX
	ADDQ         AX, R8

test:
	CMPQ SI, CX
	JLT  loop
	VZEROUPPER
	RET

// func keepByVectors(d *darts, delays *random.Table, limit float32, done, kept int) (nowDone, nowKept int)
TEXT ·keepByVectors(SB), NOSPLIT, $0-56
	MOVQ d+0(FP), DI
	MOVQ delays+8(FP), BX
	MOVQ done+24(FP), SI
	MOVQ kept+32(FP), DX
	MOVQ (darts_at+8)(DI), CX // the length
	DART_ARRAYS
	SET_LANES
	VPBROADCASTD CX, Z8
	VBROADCASTSS limit+16(FP), Z9
	SET32(TAIL_CELLS, Z10)
	SET32(BODY_CELLS, Z11)
	SET32(((1<<REST_BITS)-1), Z12)
	SET32(((127-REST_BITS)<<23), Z13) // 2^-REST_BITS

loop:
	// K3 is the lanes before the end. Z0 is their bits, and Z1 their cells.
	VPBROADCASTD SI, Z0
	VPADDD       LANE, Z0, Z0
	VPCMPUD      BELOW, Z8, Z0, K3
	VMOVDQU32    (R11)(SI*4), Z0
	VPSRLD       $REST_BITS, Z0, Z1
	VPSUBD       Z10, Z1, Z2
	VPCMPUD      AT_LEAST, Z11, Z2, K3, K1
	KORTESTW     K1, K1
	JNZ          stop

	// Z5 becomes the delay, between the knots Z4 and Z5, which are read as pairs.
	VEXTRACTI64X4 $1, Z1, Y14
	KXNORW        K0, K0, K1
	KXNORW        K0, K0, K2
	VPXORD        Z2, Z2, Z2
	VPXORD        Z3, Z3, Z3
	VPGATHERDQ    (BX)(Y1*4), K1, Z2
	VPGATHERDQ    (BX)(Y14*4), K2, Z3
	NARROW(EVENS, Z2, Z3, Z4)
	NARROW(ODDS, Z2, Z3, Z5)
	VPANDD        Z12, Z0, Z0
	VCVTDQ2PS     Z0, Z0
	VMULPS        Z13, Z0, Z0
	VSUBPS        Z4, Z5, Z5
	VMULPS        Z0, Z5, Z5
	VADDPS        Z4, Z5, Z5

	// K1 is the darts in time.
	VADDPS    (R12)(SI*4), Z5, Z5
	VCMPPS    AT_MOST, Z9, Z5, K3, K1
	VMOVDQU32 (R9)(SI*4), Z1
	VMOVDQU32 (R10)(SI*4), Z2
	VMOVDQU32 (R13)(SI*4), Z3
	KEEP(Z1, R9)
	KEEP(Z2, R10)
	KEEP(Z5, R12)
	KEEP(Z3, R13)
	KMOVW     K1, AX
	POPCNTL   AX, AX
	ADDQ      AX, DX

	ADDQ $const_lanes, SI
	CMPQ SI, CX
	JLT  loop
	MOVQ CX, SI

stop:
	MOVQ SI, nowDone+40(FP)
	MOVQ DX, nowKept+48(FP)
	VZEROUPPER
	RET

// func addPickedByVectors(c *scanner, s *slots, targets []uint32, key random.Stream, from, to, origin uint32, found int) (nowFound int)
TEXT ·addPickedByVectors(SB), NOSPLIT, $0-80
	MOVQ c+0(FP), DI
	MOVQ scanner_at(DI), R9
	MOVQ scanner_origin(DI), R10
	MOVQ s+8(FP), DI
	MOVQ slots_firsts(DI), R11
	MOVQ slots_widths(DI), R12
	MOVQ targets_base+16(FP), R13
	MOVL from+48(FP), SI
	MOVL to+52(FP), CX
	MOVQ found+64(FP), DX
	SET_LANES
	SET64(0xbf58476d1ce4e5b9, MULTIPLY1)
	SET64(0x94d049bb133111eb, MULTIPLY2)
	SET64(0xd1342543de82ef95, Z8) // the stride of random.Stream.At
	SET64(0x9e3779b97f4a7c15, STEP)
	MOVQ         key+40(FP), AX
	VPBROADCASTQ AX, Z7
	VPADDQ       STEP, Z7, Z7 // node 0's state at its first draw
	MOVL         origin+56(FP), AX
	VPBROADCASTD AX, Z9
	VPBROADCASTD CX, Z10
	JMP          test

loop:
	// Z0 is the arcs' positions, and K2 those that are in the list. No other is read.
	VPBROADCASTD SI, Z0
	VPADDD       LANE, Z0, Z0
	VPCMPUD      BELOW, Z10, Z0, K2
	VMOVDQU32.Z  (R13)(SI*4), K2, Z1
	VMOVDQU32.Z  (R11)(SI*4), K2, Z5
	VMOVDQU32.Z  (R12)(SI*4), K2, Z6

	// Z1 becomes the targets' draws.
	WIDEN(Z1, Y1, Z2, Z3)
	VPMULLQ Z8, Z2, Z2
	VPMULLQ Z8, Z3, Z3
	VPADDQ  Z7, Z2, Z2
	VPADDQ  Z7, Z3, Z3
	MIX(Z2)
	MIX(Z3)
	NARROW(ODDS, Z2, Z3, Z1)
	VPSRLD  $1, Z1, Z1

	// K1 is the picked arcs. The other lanes have the width 0.
	VPSUBD    Z5, Z1, Z1
	VPCMPUD   BELOW, Z6, Z1, K1
	KEEP(Z0, R9)
	VMOVDQU32 Z9, (R10)(DX*4)
	KMOVW     K1, AX
	POPCNTL   AX, AX
	ADDQ      AX, DX
	ADDQ      $const_lanes, SI

test:
	CMPQ SI, CX
	JLT  loop
	MOVQ DX, nowFound+72(FP)
	VZEROUPPER
	RET
