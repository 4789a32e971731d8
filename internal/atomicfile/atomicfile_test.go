package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func text(s string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = io.WriteString(w, s)
		return err
	}
}

func TestAFailureLeavesEverythingAsItWas(t *testing.T) {
	dir, errFull := t.TempDir(), errors.New("disk full")
	if err := Write(filepath.Join(dir, "a"), text("old", nil)); err != nil {
		t.Fatal(err)
	}
	err := WriteAll(dir, File{Name: "a", Write: text("new", nil)}, File{Name: "x/y/b", Write: text("half", errFull)})
	entries, _ := os.ReadDir(dir)
	kept, _ := os.ReadFile(filepath.Join(dir, "a"))
	if !errors.Is(err, errFull) || len(entries) != 1 || string(kept) != "old" {
		t.Errorf("got %v, with %v in the folder and %q in the file", err, entries, kept)
	}
}

func TestNotOver(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a")
	if err := Write(path, text("", nil)); err != nil {
		t.Fatal(err)
	}
	if NotOver(dir+"/./a", "", path) == nil || NotOver(filepath.Join(dir, "b"), path) != nil {
		t.Error("it must refuse the same file, and only that")
	}
}
