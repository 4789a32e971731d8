// Package digits reads decimal numbers eight bytes at a time, for the loops
// that meet hundreds of millions of them.
package digits

import (
	"encoding/binary"
	"math/bits"
)

// Max is how many digits always fit in 64 bits.
const Max = 19

// everyByte times a byte has that byte in all eight places of a word.
const everyByte = 0x0101010101010101

// Leading returns how many of the first eight bytes of text, which must have
// that many, are digits before any other byte, and their value.
func Leading(text []byte) (value uint64, size int) {
	word := binary.LittleEndian.Uint64(text) ^ '0'*everyByte // a digit's byte is now its value
	// Adding 0x76 carries a byte above 9 into its high bit.
	notDigit := (word | (word + 0x76*everyByte)) & (0x80 * everyByte)
	size = bits.TrailingZeros64(notDigit) >> 3
	word <<= uint(64 - 8*size) // drops what follows the digits, and puts zeros before them

	// Each multiplication merges neighbours: digits into pairs, those into fours, and those into one.
	pairs := word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	fours := pairs * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return fours * (10000<<32 + 1) >> 32, size
}

// Parse returns the value of text, if it is 1 to [Max] digits and nothing else.
func Parse(text []byte) (value uint64, ok bool) {
	if len(text) == 0 || len(text) > Max {
		return 0, false
	}
	for ; len(text) >= 8; text = text[8:] {
		eight, size := Leading(text)
		if size < 8 {
			return 0, false
		}
		value = value*1e8 + eight
	}
	for _, b := range text {
		if b-'0' > 9 {
			return 0, false
		}
		value = value*10 + uint64(b-'0')
	}
	return value, true
}

// Only reports whether text is one or more decimal digits, however many.
func Only[T string | []byte](text T) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}
