package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/tapdip/tapdip/internal/graph/intake"
)

type followRow struct {
	Note     string  `parquet:"note"`
	Follower int64   `parquet:"follower"`
	Followee *int64  `parquet:"followee"`
	Prob     float64 `parquet:"prob"`
}

// followers returns a Parquet file in which each of n users follows the next, and then more rows.
func followers(tb testing.TB, n int64, more ...followRow) string {
	var rows []followRow
	for i := range n {
		rows = append(rows, followRow{Note: "a b", Follower: i, Followee: new(i + 1), Prob: 0.5})
	}
	var content bytes.Buffer
	if err := parquet.Write(&content, append(rows, more...)); err != nil {
		tb.Fatal(err)
	}
	return content.String()
}

func TestParquet(t *testing.T) {
	checkReadings(t, []reading{
		{text: followers(t, 2), opts: withProb, want: "1>0=0.5|2>1=0.5"},
		{text: "PAR1 PAR2\nPAR2 PAR3\n", want: "PAR1>PAR2|PAR2>PAR3"},
	})
	const n = intake.SampleRows + 3
	if r, err := read(t.Context(), followers(t, n), withProb); err != nil || strings.Count(spell(t, r), "=0.5") != n {
		t.Errorf("rows after the sample: %v", err)
	}
	checkRefusals(t, []reading{
		{text: followers(t, 2, followRow{}), want: "f: row 3: a node has no id"},
		{text: followers(t, n, followRow{}), want: fmt.Sprintf("f: row %d: a node has no id", n+1)},
		{text: followers(t, 2)[:100], want: "cut off"},
		{text: followers(t, 0), want: "no arcs"},
	})
}

// book returns a workbook with the sheets Sheet1, Sheet2 and so on.
func book(tb testing.TB, sheets ...[][]any) string {
	file := excelize.NewFile()
	defer file.Close()
	var content bytes.Buffer
	var err error
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, errSheet := file.NewSheet(name)
		err = errors.Join(err, errSheet)
		for line, row := range rows {
			err = errors.Join(err, file.SetSheetRow(name, fmt.Sprint("A", line+1), &row))
		}
	}
	if err := errors.Join(err, file.Write(&content)); err != nil {
		tb.Fatal(err)
	}
	return content.String()
}

var edgeSheet = [][]any{{"My network"}, {}, {"Source", "Target", "Weight"}, {"#a", "Lee, Ann", 0.5}, {7, "#a", 1e-5}}

func TestWorkbooks(t *testing.T) {
	const want = "#a>Lee, Ann=0.5|7>#a=1e-05"
	nodes := [][]any{{"Id", "Name"}, {1, "a"}}
	checkReadings(t, []reading{
		{text: book(t, nodes, nil, edgeSheet), opts: withProb, want: want},
		{text: book(t, edgeSheet, edgeSheet), opts: withProb, want: want, warning: `not "Sheet2"`},
		{text: book(t, nil, [][]any{{1, 2}, {2, 3}}), want: "1>2|2>3"},
		{text: book(t, [][]any{{nil, "a", "b"}, {"a", nil, 1}, {"b"}}), want: "a>b"},
	})
	checkRefusals(t, []reading{
		{text: book(t, nil), want: "sheets are empty"},
		{text: book(t, [][]any{{"from", "to"}, {1, 2}, {}, {3}}), want: "f[Sheet1]:4: expected two node ids"},
	})
}

func FuzzParquet(f *testing.F)  { fuzz(f, followers(f, 3)) }
func FuzzWorkbook(f *testing.F) { fuzz(f, book(f, edgeSheet)) }
