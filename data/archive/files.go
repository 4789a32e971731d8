package archive

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

var archiveName = regexp.MustCompile(`(?i)^[^._].*\.(jsonl?|ndjson|csv|tsv|parquet|gz|zst|bz2|xz|zip)$`)

// listFiles replaces each folder by its archives, in order of name, and leaves
// out academictwitteR's files that only accompany another.
func listFiles(paths []string, trends string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		inside, err := listFolder(path, trends)
		if err != nil {
			return nil, err
		}
		files = append(files, inside...)
	}
	companions := map[string]bool{}
	for _, path := range files {
		companions[companion(path, "users_")] = true
		companions[companion(path, "errors_")] = true
	}
	if len(files) == 0 {
		return nil, errors.New("no file was named")
	}
	return slices.DeleteFunc(files, func(path string) bool { return companions[filepath.Clean(path)] }), nil
}

func listFolder(dir, trends string) ([]string, error) {
	if _, err := data.Open(dir); err == nil {
		return nil, input.Errorf(dir, 0, "this is a dataset already; open it with data.Open")
	} else if !errors.Is(err, data.ErrNotDataset) {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	trendsInfo, _ := os.Stat(trends)
	var files []string
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		info, err := os.Stat(path) // an error shows when the file is opened
		passOver := err == nil && (info.IsDir() || os.SameFile(info, trendsInfo))
		if archiveName.MatchString(entry.Name()) && !passOver {
			files = append(files, path)
		}
	}
	if len(files) == 0 {
		return nil, input.Errorf(dir, 0, "the folder is no dataset, and holds no .json, .jsonl, .csv, .tsv or .parquet file")
	}
	return files, nil
}

// companion returns the path of the file with the given prefix that
// academictwitteR writes beside data_ID.json, or "" for any other file.
func companion(path, prefix string) string {
	if rest, ok := strings.CutPrefix(filepath.Base(path), "data_"); ok && strings.Contains(rest, ".json") {
		return filepath.Join(filepath.Dir(path), prefix+rest)
	}
	return ""
}
