// Package testenv finds the real data that tests use when it is at hand, and a quick folder.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Data returns the path of a file under $TAPDIP_TESTDATA, and skips the test
// when that variable is not set.
func Data(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("TAPDIP_TESTDATA")
	if root == "" {
		tb.Skip("needs real data: set TAPDIP_TESTDATA to the folder that holds graphs/, retweets/ and reference/")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}
