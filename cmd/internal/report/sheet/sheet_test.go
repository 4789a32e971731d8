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
		row := []Cell{Text(name), Number(-2e-199), Number(math.NaN()), Int(7), Bool(true)}
		err := Write(&out, []string{"a", "b", "c", "d", "e"}, [][]Cell{row})
		if want := mark + "a,b,c,d,e\n\"" + name + "\",-2e-199,,7,true\n"; err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", &out, err, want)
		}
	}
}

func TestWriteRecords(t *testing.T) {
	type record struct {
		Name  string   `parquet:"name"`
		Count int32    `parquet:"count"`
		Seed  uint64   `parquet:"seed,optional"`
		Share *float64 `parquet:"share"`
	}
	var out strings.Builder
	err := WriteRecords(&out, []record{{Name: "=1+1"}, {"b", 2, math.MaxUint64, new(0.0)}})
	want := "name,count,seed,share\n\"'=1+1\",0,,\n\"b\",2,18446744073709551615,0\n"
	if err != nil || out.String() != want {
		t.Errorf("got %q, %v; want %q", &out, err, want)
	}
	if err := WriteRecords(&out, []struct{ List []int }{{}}); err == nil {
		t.Error("a list was written")
	}
}
