// Package snowflake reads the time that X writes into a post's ID.
package snowflake

import "strconv"

const (
	epoch      = 1288834974657 // Unix milliseconds
	serialBits = 22            // the bits below the time
	leastID    = 1e14          // the least number of 15 digits
)

// Time returns when the post was made, in Unix milliseconds. It reports false
// for anything but a decimal snowflake ID.
func Time(id string) (ms int64, ok bool) {
	n, err := strconv.ParseUint(id, 10, 63)
	if err != nil {
		return 0, false
	}
	return TimeOf(n)
}

// TimeOf is [Time] for an ID that is a number already. By its own formula the
// first snowflake had 15 digits, so it refuses shorter ones: they are counters,
// or were cut off.
func TimeOf(id uint64) (ms int64, ok bool) {
	return int64(id>>serialBits) + epoch, id >= leastID && id < 1<<63
}

// New returns the ID of a post made at ms. Only the low bits of serial count.
func New(ms, serial int64) int64 { return (ms-epoch)<<serialBits | serial&(1<<serialBits-1) }
