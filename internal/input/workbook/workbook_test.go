package workbook

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tapdip/tapdip/internal/input"
)

func TestARowOfASheetIsALineOfText(t *testing.T) {
	const name = "Sheet1"
	file := excelize.NewFile()
	defer file.Close()
	var content bytes.Buffer
	err := errors.Join(
		file.SetSheetRow(name, "A1", &[]string{"a \"b\"", "", "c\td\ne"}),
		file.SetCellDefault(name, "B3", "1.609953478E9"),
		file.SetCellDefault(name, "C3", "1.34688943662626E18"),
		file.Write(&content),
	)
	if err != nil {
		t.Fatal(err)
	}
	// A stream has no random access, which a workbook needs.
	f, err := input.NewFile("f", &content, input.Options{Magic: []string{input.WorkbookMagic}})
	if err != nil || f.Magic != input.WorkbookMagic {
		t.Fatal(err)
	}
	book, err := Open(t.Context(), f)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	sheet, err := book.Sheet(name)
	if err != nil {
		t.Fatal(err)
	}
	const want = `"a ""b"""` + "\t\t" + `"c d e"` + "\n\n\t" + `"1609953478"` + "\t" + `"1.34688943662626E18"` + "\n"
	if got, err := io.ReadAll(sheet); err != nil || string(got) != want || sheet.Path != "f[Sheet1]" {
		t.Errorf("%s: %q, %v", sheet.Path, got, err)
	}
}
