package sheet

import (
	"math"
	"strings"
	"testing"
)

func TestTextIsNeverAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": `"'=1+1"`, "+1": `"'+1"`, "-1": `"'-1"`, "@SUM(1)": `"'@SUM(1)"`, "\t =1": "\"'\t =1\"", "＝1": `"'＝1"`,
		"#go": `"#go"`, "a;=1": `"a;=1"`, `a",=1`: `"a"",=1"`, "": "",
	} {
		if got := Text(text).field; got != want {
			t.Errorf("Text(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestWrite(t *testing.T) {
	for name, mark := range map[string]string{"Tokyo": "", "東京": "\ufeff"} {
		var out strings.Builder
		err := Write(&out, []string{"a", "b", "c", "d", "e"}, [][]Cell{{Text(name), Number(-2e-199), Number(math.NaN()), Int(7), Bool(true)}})
		if want := mark + "a,b,c,d,e\n\"" + name + "\",-2e-199,,7,true\n"; err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", &out, err, want)
		}
	}
}
