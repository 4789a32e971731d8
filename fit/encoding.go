package fit

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// formatVersion is the newest fit file format.
const formatVersion = 2

const formatName = "tapdip-fit"

// FileName is what an analysis calls its fit file.
const FileName = "fit.json"

// Errors of [Read] and [ReadFile].
var (
	ErrNotFitFile = errors.New("not a tapdip fit file")
	ErrDamaged    = errors.New("the fit file is damaged")
	ErrNewer      = errors.New("the fit file was written by a newer tapdip")
)

const remake = "make one by running an analysis"

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type stored struct {
	header
	File
}

// Write writes f as JSON, marked with the format's name and version. It refuses
// a value that [Read] would.
func (f *File) Write(w io.Writer) error {
	if err := f.validate(); err != nil {
		return fmt.Errorf("invalid fit: %w", err)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(stored{header: header{Format: formatName, Version: f.version()}, File: *f})
}

// version returns the oldest format that holds all of f.
func (f *File) version() int {
	first := File{
		Synthetic: f.Synthetic, Rate: f.Rate, Delay: f.Delay, NewTopic: f.NewTopic, Placebo: f.Placebo, Verdict: f.Verdict,
	}
	if *f == first {
		return 1
	}
	return formatVersion
}

// ReadFile reads the fit file at path, as [Read] does. Given a folder, it reads
// the fit.json in it.
func ReadFile(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, FileName)
	}
	text, err := input.ReadAll(path, input.Options{})
	if err != nil {
		return nil, unreadable(path, err)
	}
	return parse(path, text)
}

// Read reads and checks a fit file, which errors call name. It may be
// compressed, have a byte-order mark, or be in UTF-16.
func Read(name string, r io.Reader) (*File, error) {
	in, err := input.NewFile(name, r, input.Options{})
	if err != nil {
		return nil, unreadable(name, err)
	}
	defer in.Close()
	text, err := in.ReadAll()
	if err != nil {
		return nil, unreadable(name, err)
	}
	return parse(name, text)
}

func parse(name string, text []byte) (*File, error) {
	if !bytes.Contains(text, []byte(formatName)) {
		return nil, input.Errorf(name, 0, "%w; %s", ErrNotFitFile, remake)
	}
	damaged := func(err error) error {
		line, cause := explain(text, err)
		return input.Errorf(name, line, "%w: %s; %s", ErrDamaged, cause, remake)
	}
	// The version comes first, as a newer file may differ in any other way.
	var h header
	if err := json.Unmarshal(text, &h); err != nil {
		return nil, damaged(err)
	}
	switch {
	case h.Format != formatName:
		return nil, input.Errorf(name, 0, "%w; %s", ErrNotFitFile, remake)
	case h.Version > formatVersion:
		return nil, input.Errorf(name, 0, "%w (format %d; this one reads up to %d): upgrade tapdip, or %s",
			ErrNewer, h.Version, formatVersion, remake)
	case h.Version < 1:
		return nil, damaged(errors.New(`"version" is missing or below 1`))
	}
	var s stored
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields() // a misspelt key must not read as an absent one
	if err := decoder.Decode(&s); err != nil {
		return nil, damaged(err)
	}
	if err := cmp.Or(s.validate(), checkPresent(text)); err != nil {
		return nil, damaged(err)
	}
	return &s.File, nil
}

// checkPresent looks for the keys whose zero values are valid, so that
// validation cannot notice their absence.
func checkPresent(text []byte) error {
	var keys struct {
		NewTopic struct {
			LogT *struct{ Location, Scale *float64 } `json:"log_t"`
		} `json:"new_topic"`
		Placebo *struct{ Doubt *bool }
		Timing  *struct {
			PFaster *float64 `json:"p_faster"`
			PSlower *float64 `json:"p_slower"`
		}
		Network struct {
			Prob *struct {
				InExponent  *float64 `json:"in_exponent"`
				OutExponent *float64 `json:"out_exponent"`
			}
		}
	}
	if err := json.Unmarshal(text, &keys); err != nil {
		return err
	}
	if t := keys.NewTopic.LogT; t != nil && (t.Location == nil || t.Scale == nil) {
		return errors.New(`"log_t" lacks "location" or "scale"`)
	}
	if keys.Placebo != nil && keys.Placebo.Doubt == nil {
		return errors.New(`"placebo" lacks "doubt"`)
	}
	if t := keys.Timing; t != nil && (t.PFaster == nil || t.PSlower == nil) {
		return errors.New(`"timing" lacks "p_faster" or "p_slower"`)
	}
	if p := keys.Network.Prob; p != nil && (p.InExponent == nil || p.OutExponent == nil) {
		return errors.New(`"prob" lacks "in_exponent" or "out_exponent"`)
	}
	return nil
}

// unreadable replaces the advice for text in a legacy encoding, as no option
// names the encoding of a fit file.
func unreadable(name string, err error) error {
	if errors.Is(err, input.ErrEncoding) {
		return input.Errorf(name, 0, "%w: the text is not UTF-8; save it as UTF-8, or %s", ErrDamaged, remake)
	}
	return err
}

// explain finds the line of a JSON error, if it has one, and words it without
// Go's type names.
func explain(text []byte, err error) (line int, cause string) {
	lineAt := func(offset int64) int {
		return 1 + bytes.Count(text[:min(max(offset-1, 0), int64(len(text)))], []byte("\n"))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return lineAt(syntax.Offset), syntax.Error()
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return lineAt(mismatch.Offset), "it must be one JSON object"
		}
		key := mismatch.Field[strings.LastIndexByte(mismatch.Field, '.')+1:]
		return lineAt(mismatch.Offset), fmt.Sprintf("%q cannot hold this %s", key, mismatch.Value)
	}
	return 0, strings.TrimPrefix(err.Error(), "json: ")
}
