package sweep

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/words"
)

// The same settings may give other seeds in another version of the program, so a
// part says which one solved it.

// Program names the running program, given its version. Development builds share
// a version, so theirs is followed by a digest of the executable.
func Program(version string) string {
	if version != "devel" && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	digest, err := executableDigest()
	if err != nil {
		return version
	}
	return fmt.Sprintf("%s build %x", version, digest[:4])
}

func executableDigest() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return sum.Sum(nil), err
}

// versionWarning returns a warning unless the rows from and up to to were all
// solved by the store's program.
func (s *store) versionWarning(from, to int) (warning string, needed bool) {
	rowsBy := map[string]int{}
	for i := from; i < to; i++ {
		rowsBy[s.solvedBy[i]]++
	}
	if rowsBy[s.Program] == to-from {
		return "", false
	}
	var shares []string
	for _, program := range slices.Sorted(maps.Keys(rowsBy)) {
		shares = append(shares, words.Counted(rowsBy[program], "setting")+" by "+program)
	}
	what := "mixes answers from different versions"
	if len(rowsBy) == 1 {
		what = "keeps answers from another version"
	}
	return fmt.Sprintf("the sweep %s of the program (%s), which may give other seeds and bounds; "+
		"to solve them all with one version, delete the folder %s and run the sweep again",
		what, strings.Join(shares, ", "), partsFolder), true
}
