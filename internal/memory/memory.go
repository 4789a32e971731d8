// Package memory keeps account of large allocations, so that work which would
// not fit is refused and never killed.
package memory

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
)

// ErrExceeded is the cause of every refusal.
var ErrExceeded = errors.New("not enough memory")

// Budget is a number of bytes that can be reserved. A nil Budget has no limit.
type Budget struct {
	mu          sync.Mutex
	limit, used int64
	released    int64 // since the last collection, so perhaps still resident
}

// NewBudget returns a budget of limit bytes, or nil if limit is not positive.
func NewBudget(limit int64) *Budget {
	if limit <= 0 {
		return nil
	}
	return &Budget{limit: limit}
}

// Overhead is the part of a limit that is not counted piece by piece: the program,
// small scratch space, and garbage that is not collected yet.
func Overhead(limit int64) int64 { return 20<<20 + limit/16 }

// Reserve takes bytes from the budget. If they do not fit, the error names them as what.
func (b *Budget) Reserve(bytes int64, what string) error {
	if b == nil {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.fits(bytes, what); err != nil {
		return err
	}
	b.used += bytes

	// The collector would run only after the allocation, and that may be too late.
	garbageIsInTheWay := b.used+b.released > b.limit
	worthCollecting := b.released > b.limit/32
	if garbageIsInTheWay && worthCollecting {
		debug.FreeOSMemory()
		b.released = 0
	}
	return nil
}

// Fits is Reserve without taking anything.
func (b *Budget) Fits(bytes int64, what string) error {
	if b == nil {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.fits(bytes, what)
}

func (b *Budget) fits(bytes int64, what string) error {
	if bytes <= b.limit-b.used {
		return nil
	}
	return fmt.Errorf("%w: %s would bring the total to about %s, over the limit of %s; raise Options.MaxMemory",
		ErrExceeded, what, Format(b.used+bytes), Format(b.limit))
}

// Release gives back reserved bytes.
func (b *Budget) Release(bytes int64) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.used, b.released = b.used-bytes, b.released+bytes
}

var units = []string{"KB", "MB", "GB", "TB"}

// Format spells a size with units that are powers of 1,024.
func Format(bytes int64) string {
	size, unit := float64(bytes)/1024, 0
	for ; size >= 1000 && unit < len(units)-1; unit++ {
		size /= 1024
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + units[unit]
}

// Parse reads a size such as 8GB, 1.5 GiB or 512M.
func Parse(text string) (int64, error) {
	number := strings.TrimRight(strings.ToUpper(text), "KMGTIB ")
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	suffix := strings.TrimSpace(strings.ToUpper(text)[len(number):])
	for _, unit := range units {
		size *= 1024
		isUnit := suffix == unit || suffix == unit[:1] || suffix == unit[:1]+"IB"
		if err == nil && isUnit && size >= 1 && size < 1<<62 {
			return int64(size), nil
		}
	}
	return 0, errors.New("want a positive size with its unit, such as 8GB or 512MB")
}
