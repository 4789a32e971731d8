// Package compat checks the two promises against each release, which it takes
// from the git history: programs written against a release keep working, and
// what a release stored still opens.
package compat

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// releases lists the commit of each release.
var releases = []string{"72078c7"}

const module = "github.com/tapdip/tapdip"

// A tree is one version of the project.
type tree struct {
	source string
	bin    string // holds its commands
}

func TestPromises(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	current := build(t, root)
	for _, commit := range releases {
		t.Run(commit, func(t *testing.T) {
			released := build(t, extract(t, root, commit))
			t.Run("exported names", func(t *testing.T) { checkAPI(t, released, current) })
			t.Run("flags", func(t *testing.T) { checkFlags(t, released, current) })
			t.Run("fixtures", func(t *testing.T) { checkFixtures(t, released, current) })
			t.Run("results and stored files", func(t *testing.T) { checkResults(t, released, current) })
		})
	}
}

func extract(t *testing.T, root, commit string) string {
	dir := t.TempDir()
	archive := filepath.Join(t.TempDir(), "release.tar")
	if out, err := exec.Command("git", "-C", root, "archive", "-o", archive, commit).CombinedOutput(); err != nil {
		t.Fatalf("release %s is needed; in a shallow clone, run `git fetch --unshallow`: %v\n%s", commit, err, out)
	}
	run(t, dir, "tar", "-xf", archive)
	return dir
}

func build(t *testing.T, source string) tree {
	built := tree{source: source, bin: t.TempDir()}
	run(t, source, "go", "build", "-buildvcs=false", "-o", built.bin, "./cmd/...")
	return built
}

// command runs one of the tree's commands in dir, and returns its standard output.
func (tr tree) command(t *testing.T, dir, line string) []byte {
	t.Helper()
	words := strings.Fields(line)
	return run(t, dir, filepath.Join(tr.bin, words[0]), words[1:]...)
}

func run(t *testing.T, dir, program string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// files returns the paths of the files under dir, relative to it and with slashes.
func files(t *testing.T, dir string) (paths []string) {
	t.Helper()
	err := filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == ".git":
			return filepath.SkipDir
		case entry.IsDir():
			return nil
		}
		relative, err := filepath.Rel(dir, path)
		paths = append(paths, filepath.ToSlash(relative))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// requireAll fails for each promise that is not kept, and if none was found.
func requireAll(t *testing.T, promised, kept []string) {
	t.Helper()
	if len(promised) == 0 {
		t.Error("found nothing to compare in the release")
	}
	has := map[string]bool{}
	for _, item := range kept {
		has[item] = true
	}
	for _, item := range promised {
		if !has[item] {
			t.Errorf("gone or changed: %s", item)
			has[item] = true // once is enough
		}
	}
}
