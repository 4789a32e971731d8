package testenv

import (
	"os"
	"testing"
)

// QuickDir returns a temporary folder that is in memory if possible, for a test
// that waits for the disk thousands of times.
func QuickDir(t testing.TB) string {
	dir, err := os.MkdirTemp("/dev/shm", "tapdip-test-")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
