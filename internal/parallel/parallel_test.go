package parallel

import (
	"fmt"
	"slices"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	runs, byWorker := make([]int, 1000), make([]int, 8)
	err := For(t.Context(), 8, len(runs), func(worker, i int) error {
		runs[i]++
		byWorker[worker]++ // the race detector checks that a worker is one goroutine
		return nil
	})
	if err != nil || slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Errorf("got %v, %v", runs, err)
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	for range 100 {
		err := For(t.Context(), 8, 100, func(_, i int) error {
			if i >= 40 {
				return fmt.Errorf("%d", i)
			}
			return nil
		})
		if fmt.Sprint(err) != "40" {
			t.Fatalf("got %v", err)
		}
	}
}
