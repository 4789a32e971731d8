package archive

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

// archiveExtensions matches the ends of names that promise an archive.
var archiveExtensions = regexp.MustCompile(`(?i)(\.(jsonl?|ndjson|csv|tsv|parquet|xlsx|gz|zst|bz2|xz|zip))+$`)

// A source is a file to read.
type source struct {
	path string
	// open opens the file, or one that lies beside it.
	open func(path string, opts input.Options) (*input.File, error)
	// optional says that the file was only come across, so it may be no archive.
	optional bool
}

// listSources replaces each folder by the archives in and below it, in order of name.
func (j *job) listSources(paths []string) ([]source, error) {
	if len(paths) == 0 {
		return nil, errors.New("no file was named")
	}
	var sources []source
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			sources = append(sources, source{path: path, open: input.Open})
			continue
		}
		if _, err := data.Open(path); err == nil {
			return nil, input.Errorf(path, 0, "this is a dataset already; open it with data.Open")
		} else if !errors.Is(err, data.ErrNotDataset) {
			return nil, err
		}
		inside, err := j.listFolder(path, j.opts.SkipBad)
		if err != nil {
			return nil, err
		}
		if len(inside) == 0 {
			return nil, input.Errorf(path, 0,
				"the folder is no dataset, and holds no .json, .jsonl, .csv, .tsv, .parquet or .xlsx file")
		}
		sources = append(sources, inside...)
	}
	return withoutCompanions(sources), nil
}

// listFolder lists the archives in and below dir. Those below it are always optional.
func (j *job) listFolder(dir string, optional bool) ([]source, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	trendsInfo, _ := os.Stat(j.opts.Trends)
	var sources []source
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		info, err := os.Stat(path) // an error shows when the file is opened
		isFolder := err == nil && info.IsDir()
		switch {
		case isHidden(entry.Name()), err == nil && os.SameFile(info, trendsInfo):
		case entry.IsDir() && !isDataset(path): // a link to a folder is not followed, as it may lead back
			below, err := j.listFolder(path, true)
			if err != nil {
				return nil, err
			}
			sources = append(sources, below...)
		case !isFolder && archiveExtensions.MatchString(path):
			sources = append(sources, source{path: path, open: input.Open, optional: optional})
		default:
			j.passedOver = append(j.passedOver, path)
		}
	}
	return sources, nil
}

// warnOfPassedOver names the files and sheets that were come across, but not read.
func (j *job) warnOfPassedOver() {
	if len(j.passedOver) == 0 {
		return
	}
	shown := j.passedOver[:min(shownNames, len(j.passedOver))]
	warning := "passed over what is no archive of posts: " + strings.Join(shown, ", ")
	if more := len(j.passedOver) - len(shown); more > 0 {
		warning += fmt.Sprintf(", and %d more", more)
	}
	j.report.Warnings = append(j.report.Warnings, warning)
}

// isHidden reports whether a name is that of a tool's own file: a hidden one, Spark's
// _SUCCESS, Excel's ~$ lock, or the query that academictwitteR keeps.
func isHidden(name string) bool {
	return name[0] == '.' || name[0] == '_' || strings.HasPrefix(name, "~$") || name == "query"
}

func isDataset(dir string) bool {
	_, err := data.Open(dir)
	return !errors.Is(err, data.ErrNotDataset)
}

// sourcesIn lists the files of a zip archive.
func sourcesIn(z *input.Zip) []source {
	var sources []source
	for _, path := range z.Paths {
		if !isHidden(filepath.Base(path)) {
			sources = append(sources, source{path: path, open: z.Open, optional: true})
		}
	}
	return withoutCompanions(sources)
}

// withoutCompanions leaves out academictwitteR's files that only accompany another.
func withoutCompanions(sources []source) []source {
	companions := map[string]bool{}
	for _, s := range sources {
		for _, prefix := range []string{"users_", "errors_"} {
			if path := companion(s.path, prefix); path != "" {
				companions[filepath.Clean(path)] = true
			}
		}
	}
	return slices.DeleteFunc(sources, func(s source) bool { return companions[filepath.Clean(s.path)] })
}

// companion returns the path of the file with the given prefix that
// academictwitteR writes beside data_ID.json, or "" for any other file.
func companion(path, prefix string) string {
	dir, name := filepath.Split(path)
	if rest, ok := strings.CutPrefix(name, "data_"); ok && strings.Contains(rest, ".json") {
		return dir + prefix + rest
	}
	return ""
}

// nameOfPath returns the name of a file or folder, without its extensions.
func nameOfPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil && path != "-" {
		name := archiveExtensions.ReplaceAllString(filepath.Base(absolute), "")
		if name = strings.TrimSpace(strings.ToValidUTF8(name, "")); name != "" {
			return name
		}
	}
	return "archive"
}
