package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/input"
)

const sharedStrings = `<sst><si><r><t>Ann</t></r><r><rPr><b/></rPr><t xml:space="preserve"> Lee</t></r></si>` +
	`<si><t>東京</t><rPh><t>トウキョウ</t></rPh></si><si><t>a_x000D_b_x005F_x0041_</t></si></sst>`

// readSheet returns the text of a workbook's one sheet, whose rows are given as XML.
func readSheet(tb testing.TB, rows, shared string) (string, error) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="s" r:id="b"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/sharedStrings" Target="Strings.xml"/>` +
			`<Relationship Id="b" Target="/xl/w/1.xml"/></Relationships>`,
		"xl/strings.xml": shared,
		"xl/w/1.xml":     `<x:worksheet xmlns:x="x"><x:sheetData>` + rows + `</x:sheetData></x:worksheet>`,
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			tb.Fatal(err)
		}
		_, _ = io.WriteString(part, text) // Close reports it
	}
	errZip := archive.Close()
	f, err := input.NewFile("f", &content, input.Options{Magic: []string{input.WorkbookMagic}})
	if err := errors.Join(errZip, err); err != nil {
		tb.Fatal(err)
	}
	book, err := Open(tb.Context(), f)
	if err != nil {
		return "", err
	}
	defer book.Close()
	sheet, err := book.Sheet("s")
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(sheet)
	return string(text), err
}

const everyKindOfCell = `<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c>` +
	`<c r="E2" t="s"><v>2</v></c><c/></row>` +
	`<row><c t="inlineStr"><is><t>x</t></is></c><c><f>1+1</f><v>2</v></c><c t="e"><v>#N/A</v></c></row>`

func TestEveryKindOfCell(t *testing.T) {
	const want = "\n\t\"Ann Lee\"\t\"東京\"\t\t\"a b_x0041_\"\n\"x\"\t\"2\"\t\"#N/A\"\n"
	if got, err := readSheet(t, everyKindOfCell, sharedStrings); err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestDamagedSheets(t *testing.T) {
	for rows, want := range map[string]string{
		`<row r="2"/><row r="1"/>`:              "out of place",
		`<row r="99999999999"/>`:                "out of place",
		`<row><c r="B1"/><c r="A1"/></row>`:     "out of place",
		`<row><c r="ZZZZZZZZZZZZZZZZ1"/></row>`: "no cell",
		`<row><c t="s"><v>3</v></c></row>`:      "missing",
		`<row><c><v>3</c></row>`:                "syntax error",
	} {
		_, err := readSheet(t, rows, sharedStrings)
		if !errors.Is(err, input.ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rows, err, want)
		}
	}
}

// A fuzzer gets no further than a zip archive's checksums, so this one varies the parts.
func FuzzSheet(f *testing.F) {
	f.Add(everyKindOfCell, sharedStrings)
	f.Fuzz(func(t *testing.T, rows, shared string) {
		text, err := readSheet(t, rows, shared)
		if _, located := errors.AsType[*input.Error](err); err != nil && !located {
			t.Fatal(err)
		}
		if err == nil && strings.Count(text, `"`)%2 != 0 {
			t.Errorf("a quote is open in %q", text)
		}
	})
}
