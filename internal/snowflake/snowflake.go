// Package snowflake reads the time that X writes into a post's ID.
package snowflake

import "strconv"

const (
	epoch    = 1288834974657 // Unix milliseconds
	timeBits = 22            // the bits below the time

	// lastSequential is the last ID that was a plain counter, in November 2010.
	lastSequential = 29700859247
)

// Time returns when the post was made, in Unix milliseconds. It reports false
// for anything but a decimal snowflake ID.
func Time(id string) (ms int64, ok bool) {
	n, err := strconv.ParseUint(id, 10, 63)
	if err != nil || n <= lastSequential {
		return 0, false
	}
	return int64(n>>timeBits) + epoch, true
}

// New returns the ID of a post made at ms. Only the low bits of serial count.
func New(ms, serial int64) int64 { return (ms-epoch)<<timeBits | serial&(1<<timeBits-1) }
