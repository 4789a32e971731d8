// Package layout tests the rules of docs/architecture.md on the source tree.
package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	root   = "../.."
	module = "github.com/tapdip/tapdip/"
)

// libraries are the folders that programs outside the module can import.
var libraries = []string{"analysis", "crawler", "data", "dip", "fit", "plan", "stats"}

// mayImport lists, for each top-level folder, the others that it stands on.
// Every folder may also import internal.
var mayImport = map[string][]string{
	"cmd":      libraries,
	"examples": libraries,
	"test":     libraries,
	"tools":    libraries,
	"analysis": {"data", "dip", "fit", "plan", "stats"},
	"plan":     {"dip", "fit", "stats"},
	"crawler":  {"data"},
	"fit":      {"stats"},
}

// eachFile parses every Go file, and gives it with its path from the root.
func eachFile(t *testing.T, visit func(path string, file *ast.File)) {
	parsed := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, path), nil, parser.SkipObjectResolution)
		if err == nil {
			parsed++
			visit(path, file)
		}
		return err
	})
	if err != nil || parsed == 0 {
		t.Fatalf("parsed %d files: %v", parsed, err)
	}
}

func topFolder(path string) string {
	folder, _, _ := strings.Cut(path, "/")
	return folder
}

func TestImportsRunOneWay(t *testing.T) {
	eachFile(t, func(path string, file *ast.File) {
		from := topFolder(path)
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			to := topFolder(imported)
			if ours && to != from && to != "internal" && !slices.Contains(mayImport[from], to) {
				t.Errorf("%s imports %s, but %s does not stand on %s", path, imported, from, to)
			}
		}
	})
}

var flag = regexp.MustCompile(`(^|[ (` + "`" + `])--[a-z][a-z-]*`)

// zstdAdvice names a flag of another program.
const zstdAdvice = "zstd -d --long"

func TestLibrariesNameNoFlags(t *testing.T) {
	eachFile(t, func(path string, file *ast.File) {
		belowCommands := topFolder(path) == "internal" || slices.Contains(libraries, topFolder(path))
		if !belowCommands || strings.HasSuffix(path, "_test.go") {
			return
		}
		for node := range ast.Preorder(file) {
			literal, ok := node.(*ast.BasicLit)
			if !ok || literal.Kind != token.STRING {
				continue
			}
			text, _ := strconv.Unquote(literal.Value)
			if flag.MatchString(strings.ReplaceAll(text, zstdAdvice, "")) {
				t.Errorf("%s names a flag, not a field: %s", path, literal.Value)
			}
		}
	})
}
