// Package atomicfile makes files appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// File is a file's name within a folder, and the function that writes it.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Write replaces path with what write produces, making its folder if need be.
// On an error, whatever was at path is untouched.
func Write(path string, write func(io.Writer) error) error {
	return WriteAll(filepath.Dir(path), File{Name: filepath.Base(path), Write: write})
}

// WriteAll puts files in dir. None appears until all are written and synced,
// and an error removes the folders that the call made. Names may hold slashes.
func WriteAll(dir string, files ...File) (err error) {
	var made, temps []string // folders and files to remove after an error
	defer func() {
		if err != nil {
			for _, litter := range slices.Backward(slices.Concat(made, temps)) {
				_ = os.Remove(litter) // the first error is the one to report
			}
		}
	}()
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("cannot write %s: it exists and is not a plain file", path)
		}
		if err := makeFolders(filepath.Dir(path), &made); err != nil {
			return err
		}
		temp := tempPath(path)
		temps = append(temps, temp)
		if err := writeSynced(temp, f.Write); err != nil {
			return fmt.Errorf("writing %s: %w", path, err)
		}
	}
	for i, f := range files {
		if err := os.Rename(temps[i], filepath.Join(dir, f.Name)); err != nil {
			return err
		}
	}
	syncFolder(dir)
	return nil
}

// tempPath names a file under way ".NAME.RANDOM.tmp". It lies beside path, as a
// rename is atomic only within one file system.
func tempPath(path string) string {
	dir, name := filepath.Split(path)
	return filepath.Join(dir, "."+name+"."+rand.Text()[:8]+".tmp")
}

// makeFolders is os.MkdirAll that lists what it made, outermost first.
func makeFolders(dir string, made *[]string) error {
	parent := filepath.Dir(dir)
	_, err := os.Stat(dir)
	missing, isRoot := errors.Is(err, fs.ErrNotExist), parent == dir
	if !missing || isRoot {
		return err
	}
	if err := makeFolders(parent, made); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		if errors.Is(err, fs.ErrExist) {
			return nil // another process made it
		}
		return err
	}
	*made = append(*made, dir)
	return nil
}

func writeSynced(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(f, 1<<16)
	err = write(w)
	if err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
}

// syncFolder makes renames survive a power cut, on the systems that can.
func syncFolder(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}

// NotOver returns an error if writing to output would replace one of inputs.
func NotOver(output string, inputs ...string) error {
	out, err := os.Stat(output)
	if err != nil {
		return nil //nolint:nilerr // what is not there cannot be an input
	}
	for _, input := range inputs {
		if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
			return fmt.Errorf("%s is an input and would be overwritten; choose another place for the output", output)
		}
	}
	return nil
}
