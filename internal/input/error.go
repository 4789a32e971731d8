package input

import (
	"errors"
	"fmt"
	"strings"
)

// The faults that reading can meet. They arrive wrapped in an [Error].
var (
	ErrCutOff   = errors.New("the file is cut off")
	ErrDamaged  = errors.New("the file is damaged")
	ErrBomb     = errors.New("the file looks like a compression bomb")
	ErrNotText  = errors.New("this is not a text file")
	ErrZeroByte = errors.New("the line holds a zero byte (NUL)")
	ErrEncoding = errors.New("the text is not UTF-8")
	ErrTooLarge = errors.New("too large")
)

// Error is a fault at a place in a file.
type Error struct {
	Path string
	Line int // counted from 1; 0 if the fault has no line
	Err  error
}

// Errorf returns an [Error] whose cause is formatted as by [fmt.Errorf].
func Errorf(path string, line int, format string, args ...any) error {
	return &Error{Path: path, Line: line, Err: fmt.Errorf(format, args...)}
}

// Error returns "path:line: cause".
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Path, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// QuoteAll quotes the first of a list of names, and counts the rest.
func QuoteAll(names []string, shown int) string {
	var quoted []string
	for _, name := range names[:min(shown, len(names))] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > shown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-shown))
	}
	return strings.Join(quoted, ", ")
}

// Quote quotes a piece of a user's file for a message, shortened if it is long.
func Quote(s string) string {
	const mostCharacters = 60
	n := 0
	for i := range s {
		if n == mostCharacters {
			return fmt.Sprintf("%q", s[:i]+"…")
		}
		n++
	}
	return fmt.Sprintf("%q", s)
}
