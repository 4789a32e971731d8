package data

import (
	"errors"
	"fmt"
	"runtime"
	"syscall"
)

// Errors to test for with [errors.Is].
var (
	ErrNotDataset = errors.New("not a tapdip dataset")
	ErrLocked     = errors.New("another process is writing to this dataset")
	ErrDamaged    = errors.New("file is damaged")
	ErrNewer      = errors.New("written by a newer tapdip")
)

func damaged(path string, cause error) error {
	return fmt.Errorf("%s: %w (%w); restore it from a backup, or collect or import into a new folder",
		path, ErrDamaged, cause)
}

// errWrite is part of every error from writing to the disk.
var errWrite = errors.New("what was stored is safe")

// writeFailed adds the cure to an error from writing to the disk.
func writeFailed(dir string, err error) error {
	if isDiskFull(err) {
		return fmt.Errorf("the disk that holds %s is full (%w); %w: free some space and run the same command again",
			dir, err, errWrite)
	}
	return fmt.Errorf("cannot write to %s (%w); %w: mend the cause and run the same command again", dir, err, errWrite)
}

func isDiskFull(err error) bool {
	const windowsDiskFull = syscall.Errno(112)
	if runtime.GOOS == "windows" && errors.Is(err, windowsDiskFull) {
		return true
	}
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
