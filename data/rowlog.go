package data

import "slices"

// A rowLog holds the packed rows of all of a batch's topics, in the order in
// which they came. Adding to it touches only its end, whereas a buffer for each
// of 100,000 topics would spend its time on growing and on cache misses.
type rowLog struct {
	chunks [][]byte
	runs   []logRun
	bytes  int // that it holds, with the runs
}

// A logRun is a stretch of one chunk that belongs to one topic.
type logRun struct {
	chunk, start, end int32
	previous          int32 // the topic's run before this, as in logChain.last
}

// A logChain leads to one topic's rows in a log. The zero value has none.
type logChain struct {
	last  int32 // the index of its last run, plus one
	bytes int
}

const (
	logChunkSize = 64 << 10
	logRunSize   = 16
)

// add appends a packed row to a topic's chain.
func (l *rowLog) add(chain *logChain, row []byte) {
	chunk := len(l.chunks) - 1
	if chunk < 0 || cap(l.chunks[chunk])-len(l.chunks[chunk]) < len(row) {
		l.chunks = append(l.chunks, make([]byte, 0, max(logChunkSize, len(row))))
		chunk++
	}
	start := len(l.chunks[chunk])
	l.chunks[chunk] = append(l.chunks[chunk], row...)
	if continuesRun := start > 0 && int(chain.last) == len(l.runs); !continuesRun {
		if len(l.runs) == cap(l.runs) {
			l.runs = slices.Grow(l.runs, len(l.runs)) // doubles it; append's slower growth copies too much
		}
		l.runs = append(l.runs, logRun{chunk: int32(chunk), start: int32(start), previous: chain.last})
		chain.last = int32(len(l.runs))
		l.bytes += logRunSize
	}
	l.runs[chain.last-1].end = int32(start + len(row))
	chain.bytes += len(row)
	l.bytes += len(row)
}

// appendChain appends a topic's rows to dst, in order.
func (l *rowLog) appendChain(dst []byte, chain logChain) []byte {
	end := len(dst) + chain.bytes
	dst = slices.Grow(dst, chain.bytes)[:end]
	for next := chain.last; next > 0; {
		run := l.runs[next-1]
		end -= int(run.end - run.start)
		copy(dst[end:], l.chunks[run.chunk][run.start:run.end])
		next = run.previous
	}
	return dst
}
