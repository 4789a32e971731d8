package compat

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"testing"
)

// fixturePath matches the fixture of a format's version, from its testdata folder on.
var fixturePath = regexp.MustCompile(`testdata/.*\bv\d+\b.*`)

// checkFixtures allows a fixture to move with its package, but not to change.
func checkFixtures(t *testing.T, released, current tree) {
	requireAll(t, fixtures(t, released), fixtures(t, current))
}

func fixtures(t *testing.T, tr tree) (digests []string) {
	for _, path := range files(t, tr.source) {
		if name := fixturePath.FindString(path); name != "" {
			digest := sha256.Sum256(read(t, filepath.Join(tr.source, path)))
			digests = append(digests, fmt.Sprintf("%s, with the SHA-256 %x", name, digest))
		}
	}
	return digests
}
