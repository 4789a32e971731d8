// Package tid reads the time in a Bluesky record key. Such a key, a TID, is 13
// digits of base 32: Unix microseconds, and then 10 bits of clock number.
package tid

import "strings"

const (
	digits     = "234567abcdefghijklmnopqrstuvwxyz"
	length     = 13
	timeDigits = 11
	clockBits  = 10
)

// Time returns the time in a key, in Unix milliseconds, if the key is a TID.
func Time(key string) (ms int64, ok bool) {
	if len(key) != length {
		return 0, false
	}
	var micros int64
	for i := range length {
		digit := strings.IndexByte(digits, key[i])
		topBitSet := i == 0 && digit >= 16 // 13 digits hold 65 bits, and a TID has 64
		if digit < 0 || topBitSet {
			return 0, false
		}
		if i < timeDigits {
			micros = micros<<5 | int64(digit)
		}
	}
	return micros / 1000, true
}

// New returns the key of a record made at ms. The serial, up to a million,
// tells apart the keys of one millisecond.
func New(ms, serial int64) string {
	value := (ms*1000)<<clockBits + serial%(1000<<clockBits)
	var key [length]byte
	for i := length - 1; i >= 0; i-- {
		key[i], value = digits[value&31], value>>5
	}
	return string(key[:])
}
