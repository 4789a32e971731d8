package cli

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// FlagNames maps the name that a library's messages give a setting, such as
// "Options.Window", to the flag that sets it, such as "--window".
type FlagNames map[string]string

// quoted matches what %q writes, which is how messages show users' text.
const quoted = `"(?:[^"\\\n]|\\.)*"`

// NameFlags tells the program which flag stands for each of a library's fields.
// Errors, warnings and notes then name the flag.
func (a *App) NameFlags(names FlagNames) {
	if a.flagNames == nil {
		a.flagNames = FlagNames{}
	}
	maps.Copy(a.flagNames, names)
}

// matchFields returns a pattern for quoted text, or for any of some fields.
func matchFields(fields []string) *regexp.Regexp {
	// The longest comes first, so that a phrase wins over the field it begins with.
	slices.SortFunc(fields, func(x, y string) int {
		return cmp.Or(cmp.Compare(len(y), len(x)), cmp.Compare(x, y))
	})
	for i, field := range fields {
		fields[i] = regexp.QuoteMeta(field)
	}
	return regexp.MustCompile(quoted + `|\b(?:` + strings.Join(fields, "|") + `)\b`)
}

// WithFlags returns a library's message with flags in place of its fields.
// Quoted text is left as it is.
func (a *App) WithFlags(message string) string {
	// Every run has a note on its graph, and a pattern of all the fields would take a millisecond to compile.
	var fields []string
	for field := range a.flagNames {
		if strings.Contains(message, field) {
			fields = append(fields, field)
		}
	}
	if fields == nil {
		return message
	}
	return matchFields(fields).ReplaceAllStringFunc(message, func(match string) string {
		return cmp.Or(a.flagNames[match], match)
	})
}

// AllWithFlags applies WithFlags to the warnings that go into a result.
// It never returns nil, so that JSON shows an empty list.
func (a *App) AllWithFlags(messages []string) []string {
	named := make([]string, len(messages))
	for i, message := range messages {
		named[i] = a.WithFlags(message)
	}
	return named
}
