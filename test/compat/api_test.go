package compat

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

func checkAPI(t *testing.T, released, current tree) {
	before, after := libraries(t, released), libraries(t, current)
	for _, change := range apidiff.ModuleChanges(before, after).Changes {
		if !change.Compatible {
			t.Error(change.Message)
		}
	}
	// apidiff does not look at struct tags.
	requireAll(t, jsonKeys(before), jsonKeys(after))
}

// libraries loads the packages that a program outside the module can import.
func libraries(t *testing.T, tr tree) *apidiff.Module {
	config := &packages.Config{Dir: tr.source, Mode: packages.NeedName | packages.NeedTypes}
	loaded, err := packages.Load(config, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load %s: %v", tr.source, err)
	}
	public := &apidiff.Module{Path: module}
	for _, p := range loaded {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			public.Packages = append(public.Packages, p.Types)
		}
	}
	return public
}

// jsonKeys lists the JSON key of each tagged field of each exported struct.
func jsonKeys(m *apidiff.Module) (keys []string) {
	for _, p := range m.Packages {
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			fields, isStruct := object.Type().Underlying().(*types.Struct)
			if !isStruct || !object.Exported() {
				continue
			}
			for i := range fields.NumFields() {
				if tag, tagged := reflect.StructTag(fields.Tag(i)).Lookup("json"); tagged {
					keys = append(keys, fmt.Sprintf("%s.%s.%s as %q", p.Name(), name, fields.Field(i).Name(), tag))
				}
			}
		}
	}
	return keys
}
