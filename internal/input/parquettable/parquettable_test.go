package parquettable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

type row struct {
	Name  string   `parquet:"name,dict,optional"`
	Delta int64    `parquet:"delta,delta"`
	Text  string   `parquet:"text,delta"`
	Tags  []string `parquet:"tags,list"`
}

func layoutOf(names ...string) (l table.Layout) {
	for _, name := range names {
		l.Columns = append(l.Columns, table.Column{Names: []string{name}, Optional: true})
	}
	return l
}

func encode[T any](tb testing.TB, rows []T, options ...parquet.WriterOption) []byte {
	var b bytes.Buffer
	if err := parquet.Write(&b, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return b.Bytes()
}

// sample returns a file of n rows, and what dump should give for it.
func sample(tb testing.TB, n int, options ...parquet.WriterOption) (file []byte, want string) {
	var rows []row
	var text strings.Builder
	for i := range n {
		r := row{[]string{"", "a", "é"}[i%3], int64(i * i), fmt.Sprint("t", i), []string{"x", "y", "z"}[:i%4]}
		rows = append(rows, r)
		fmt.Fprintf(&text, "%s|%d|%s|%s\n", r.Name, r.Delta, r.Text, strings.Join(r.Tags, " "))
	}
	return encode(tb, rows, options...), text.String()
}

func open(tb testing.TB, dir string, file []byte, layout table.Layout, opts table.Options) (*Reader, func(), error) {
	path := filepath.Join(dir, "f")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		tb.Fatal(err)
	}
	f, err := input.Open(path, input.Options{Magic: []string{Magic}})
	if err != nil {
		return nil, func() {}, err
	}
	r, err := NewReader(f, layout, opts)
	return r, func() { _ = f.Close() }, err
}

func dump(tb testing.TB, dir string, file []byte) (string, error) {
	r, done, err := open(tb, dir, file, layoutOf("name", "delta", "text", "tags"), table.Options{})
	defer done()
	if err != nil {
		return "", err
	}
	defer r.Close()
	var text strings.Builder
	for r.Next() {
		fmt.Fprintf(&text, "%s|%s|%s|%s\n", r.Bytes(0), r.Bytes(1), r.Bytes(2), r.Bytes(3))
	}
	return text.String(), r.Err()
}

func TestCodecsAndPageVersions(t *testing.T) {
	for _, codec := range []compress.Codec{
		&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Brotli, &parquet.Zstd, &parquet.Lz4Raw,
	} {
		for _, version := range []int{1, 2} {
			file, want := sample(t, 1200, parquet.Compression(codec), parquet.DataPageVersion(version),
				parquet.MaxRowsPerRowGroup(1100), parquet.PageBufferSize(8<<10))
			if got, err := dump(t, t.TempDir(), file); err != nil || got != want {
				t.Errorf("%v, version %d: %d of %d bytes, %v", codec, version, len(got), len(want), err)
			}
		}
	}
}

func TestTypes(t *testing.T) {
	type typed struct {
		Millis  int64            `parquet:"millis,timestamp(millisecond)"`
		Local   int64            `parquet:"local,timestamp(nanosecond:local)"`
		Spark   deprecated.Int96 `parquet:"spark"`
		Seconds float64          `parquet:"seconds"`
		Date    int32            `parquet:"date,date"`
		Decimal [11]byte         `parquet:"decimal,decimal(2:24)"`
		Float   float64          `parquet:"float"`
	}
	want := time.Date(2021, 1, 6, 0, 0, 0, 0, time.FixedZone("", 9*3600))
	nanos := uint64(15 * time.Hour)
	value := typed{
		Millis: want.UnixMilli(), Local: want.Add(9 * time.Hour).UnixNano(), Seconds: float64(want.Unix()), Date: 18633,
		Spark: deprecated.Int96{uint32(nanos), uint32(nanos >> 32), 2459220}, Float: 1346889436626259968,
	}
	binary.BigEndian.PutUint64(value.Decimal[3:], 123456789012345678_00)
	layout := layoutOf("millis", "local", "spark", "seconds", "date", "decimal", "float")
	r, done, err := open(t, t.TempDir(), encode(t, []typed{value}), layout, table.Options{Timezone: "+09:00"})
	defer done()
	if err != nil || !r.Next() {
		t.Fatal(err)
	}
	for c := range 5 {
		if got, _, err := r.Time(c); !got.Equal(want) {
			t.Errorf("%s: %v, %v", r.Name(c), got, err)
		}
	}
	if got := fmt.Sprintf("%s %s", r.Bytes(5), r.Bytes(6)); got != "123456789012345678 1.34688943662626e+18" {
		t.Error(got)
	}
}

// These files have checksums, so damage is named unless it misses the data.
func TestDamageIsNamedInLittleMemory(t *testing.T) {
	file, want := sample(t, 200, parquet.Compression(&parquet.Snappy))
	rng, dir := rand.New(rand.NewPCG(11, 12)), t.TempDir()
	footer := len(file) - 8 - int(binary.LittleEndian.Uint32(file[len(file)-8:]))
	rounds := 150
	if testing.Short() {
		rounds = 15
	}
	for range rounds {
		damaged, at := bytes.Clone(file), 4+rng.IntN(len(file)-4)
		copy(damaged[at:], "\xff\xff\xff\xff\x07"[rng.IntN(5):])
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, err := dump(t, dir, damaged)
		runtime.ReadMemStats(&after)
		_, located := errors.AsType[*input.Error](err)
		if err != nil && !located || err == nil && at < footer && got != want {
			t.Errorf("damage at %d: %v", at, err)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 64<<20 {
			t.Errorf("damage at %d took %d MiB: %v", at, used>>20, err)
		}
	}
	if _, err := dump(t, dir, file[:len(file)/2]); !errors.Is(err, input.ErrCutOff) {
		t.Error(err)
	}
}

func TestBomb(t *testing.T) {
	if testing.Short() {
		t.Skip("packs 32 MiB")
	}
	file := encode(t, []row{{Text: strings.Repeat("a", input.ExpansionGrace+1)}},
		parquet.Compression(&parquet.Zstd), parquet.SkipPageBounds("text"), parquet.DataPageStatistics(false))
	if _, err := dump(t, t.TempDir(), file); !errors.Is(err, input.ErrBomb) {
		t.Error(len(file), err)
	}
}

func TestRunsThatClaimTooMuch(t *testing.T) {
	run := func(values uint64) []byte { return append(binary.AppendUvarint(nil, values<<1), 1) }
	twoRuns := append(run(5000), run(5000)...)
	if !runsFit(run(5000), 1, 5000) || runsFit(run(1<<31-1), 1, 5000) || runsFit(twoRuns, 1, 5000) {
		t.Error("runs were misjudged")
	}
}

func FuzzReader(f *testing.F) {
	for version := 1; version <= 2; version++ {
		file, _ := sample(f, 9, parquet.DataPageVersion(version))
		f.Add(file)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, file []byte) {
		_, err := dump(t, dir, file)
		if _, located := errors.AsType[*input.Error](err); err != nil && !located {
			t.Error(err)
		}
	})
}
