package cli

// The rules for messages:
//
//   - Standard output carries the result and nothing else.
//   - Errors, warnings and notes go to standard error, start with the program's
//     name and a lower-case word, and say what would cure them.
//   - A library names a setting by its field, and [App.NameFlags] turns that into the flag.
//   - Users' text is shown as text: it cannot move the cursor or clear the screen.

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
)

type usageError struct{ error }

func (e *usageError) Unwrap() error { return e.error }

// Usagef returns an error that ends the program with the status for wrong usage.
func Usagef(format string, args ...any) error {
	return &usageError{fmt.Errorf(format, args...)}
}

// Warn shows each warning. A JSON result must carry them too.
func (a *App) Warn(warnings ...string) {
	for _, w := range warnings {
		a.line("warning: " + w)
	}
}

// Note says what is going on, unless --quiet is set.
func (a *App) Note(message string) {
	if !a.Quiet {
		a.line(message)
	}
}

func (a *App) line(message string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.current.clear()
	fmt.Fprintf(a.Stderr, "%s: %s\n", a.name, printable(a.WithFlags(message)))
}

// Print writes a command's result: the value under --json, or else whatever
// summary writes.
func Print[T any](a *App, result T, summary func(w io.Writer)) error {
	a.EndProgress()
	if a.JSON {
		return WriteJSON(a.Stdout, result)
	}
	var text strings.Builder
	summary(&text)
	_, err := io.WriteString(a.Stdout, printable(text.String()))
	return err
}

// WriteJSON writes v as --json does.
func WriteJSON[T any](w io.Writer, v T) error {
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	return enc.Encode(v)
}

// printable replaces the control characters that a terminal would obey.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}
