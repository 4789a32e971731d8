package sheet

import "testing"

func TestIDsAreNotRewritten(t *testing.T) {
	for id, want := range map[string]string{
		"107": `"107"`, "ann": `"ann"`, "007": `"'007"`, "116374117927631468606": `"'116374117927631468606"`,
		"1e5": `"'1e5"`, "3/4": `"'3/4"`, "MARCH1": `"'MARCH1"`, "True": `"'True"`, "=1+1": `"'=1+1"`,
	} {
		if got := ID(id).field; got != want {
			t.Errorf("ID(%q) = %s, want %s", id, got, want)
		}
	}
}
