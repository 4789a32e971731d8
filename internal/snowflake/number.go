package snowflake

// TimeOf is [Time] for an ID that is a number already. By its own formula the
// first snowflake had 15 digits, so it refuses shorter ones: they are counters,
// or were cut off.
func TimeOf(id uint64) (ms int64, ok bool) {
	return int64(id>>timeBits) + epoch, id >= 1e14 && id < 1<<63
}
