package planreport

import (
	"bytes"
	"io"
	"os"
	"path/filepath"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
)

// The files that a folder of results may hold beside the report, its figures and result.json.
const (
	SeedsFile = "seeds.csv"
	NodesFile = "nodes.csv"
	GEXFFile  = "plan.gexf"
)

// OptionalFiles lists those that not every result has.
var OptionalFiles = []string{
	NodesFile, GEXFFile, figure.Path("search"), figure.Path("reach"), figure.Path("network"),
}

// signatures holds what each of those files says near its start.
var signatures = map[string]string{
	SeedsFile: "rank,node,cost,also_for_r_1",
	NodesFile: "node,seed,chance,time",
	GEXFFile:  "<creator>tapdip</creator>",
}

// IsForeign reports whether dir has a file of that name that no result wrote, such as a user's own table of nodes.
func IsForeign(dir, name string) bool {
	const start = 512 // bytes
	path := filepath.Join(dir, name)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	opening, err := io.ReadAll(io.LimitReader(file, start))
	return err != nil || !bytes.Contains(opening, []byte(signatures[name]))
}
