package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

func pack(format string, content []byte) []byte {
	var b bytes.Buffer
	var w io.WriteCloser
	switch format {
	case "gzip":
		w, _ = gzip.NewWriterLevel(&b, gzip.BestSpeed)
	case "zstd":
		w, _ = zstd.NewWriter(&b)
	case "xz":
		w, _ = xz.NewWriter(&b)
	case "zip":
		return zipOf(content, "__MACOSX/._a.txt", "a.txt")
	}
	_, _ = w.Write(content)
	_ = w.Close()
	return b.Bytes()
}

func zipOf(content []byte, names ...string) []byte {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, name := range names {
		w, _ := z.Create(name)
		_, _ = w.Write(content)
	}
	_ = z.Close()
	return b.Bytes()
}

func wide(text string, bigEndian bool) []byte {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		b = append(b, byte(unit), byte(unit>>8))
	}
	return b
}

// read writes content to a file called "f", and reads it back.
func read(t *testing.T, content []byte, opts Options) (text string, warnings []string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Open(path, opts)
	if err != nil {
		return "", nil, err
	}
	defer f.Close()
	got, err := io.ReadAll(f)
	return string(got), f.Warnings(), err
}

func TestEncodings(t *testing.T) {
	padding := strings.Repeat("1,2\n", bufferSize)
	const mixed = "id,name\n1,José 東京 😀\n"
	for name, c := range map[string]struct{ content, encoding, want, warning string }{
		"empty":             {},
		"UTF-8":             {content: mixed, want: mixed},
		"two marks":         {content: utf8Mark + utf8Mark + mixed, want: mixed},
		"UTF-16LE":          {content: string(wide("\ufeff"+mixed, false)), want: mixed},
		"UTF-16BE":          {content: string(wide("\ufeff"+mixed, true)), want: mixed},
		"UTF-16LE, no mark": {content: string(wide(mixed, false)), want: mixed},
		"UTF-16BE, no mark": {content: string(wide(mixed, true)), want: mixed},
		"UTF-32":            {content: "\xff\xfe\x00\x00a\x00\x00\x00", want: "a"},
		"mark beats flag":   {content: string(wide("\ufeffé", false)), encoding: "gbk", want: "é"},
		"Western":           {content: "a\nJos\xe9 \x80", want: "a\nJosé €", warning: "line 2 is not UTF-8"},
		"Western, late": {
			content: padding + "caf\xe9", want: padding + "café", warning: fmt.Sprint("line ", bufferSize+1),
		},
		"Cyrillic":         {content: "\xcc\xee\xf1\xea\xe2\xe0", encoding: "CP1251", want: "Москва"},
		"Japanese":         {content: "a,\x93\x8c\x8b\x9e", encoding: "cp932", want: "a,東京"},
		"UTF-8 beats flag": {content: mixed, encoding: "windows-1251", want: mixed, warning: "read as UTF-8"},
		"stray byte":       {content: "é\xff", encoding: "utf-8", want: "é\ufffd", warning: "not UTF-8"},
	} {
		got, warnings, err := read(t, []byte(c.content), Options{Encoding: c.encoding})
		all := strings.Join(warnings, "")
		if err != nil || got != c.want || !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
			t.Errorf("%s: got %.40q, %q, %v", name, got, warnings, err)
		}
	}
}

func numbers(lines int) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	var b []byte
	for range lines {
		b = fmt.Appendln(b, rng.IntN(1000), rng.IntN(1000))
	}
	return b
}

func TestCompression(t *testing.T) {
	text := numbers(3000)
	for _, format := range []string{"gzip", "zstd", "xz", "zip"} {
		packed := pack(format, text)
		if got, _, err := read(t, packed, Options{}); err != nil || got != string(text) {
			t.Errorf("%s: %v", format, err)
		}
		for _, size := range []int{9, len(packed) / 2, len(packed) - 1} {
			if _, _, err := read(t, packed[:size], Options{}); !errors.Is(err, ErrCutOff) {
				t.Errorf("%s cut to %d of %d bytes: %v", format, size, len(packed), err)
			}
		}
		packed[len(packed)*3/4] ^= 0x10
		if _, _, err := read(t, packed, Options{}); err == nil {
			t.Errorf("%s with a flipped bit was read", format)
		}
	}
	const bzip = "BZh91AY&SY\x7d\xf4\xa6\x6d\x00\x00\x01\x58\x00\x00\x10\x40\x00\x30" +
		"\x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x41\xf7\xd2\x99\xb4"
	for name, content := range map[string][]byte{
		"bzip2":          []byte(bzip),
		"joined gzips":   append(pack("gzip", []byte("1 ")), pack("gzip", []byte("2\n"))...),
		"UTF-16 in gzip": pack("gzip", wide("\ufeff1 2\n", false)),
		"gzip in zip":    pack("zip", pack("gzip", []byte("1 2\n"))),
	} {
		if got, _, err := read(t, content, Options{}); err != nil || got != "1 2\n" {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	var tarred bytes.Buffer
	_ = tar.NewWriter(&tarred).WriteHeader(&tar.Header{Name: "a"})
	lines := bytes.Repeat([]byte("1 2\n"), 1<<18)
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"Cyrillic": {[]byte("a\n\xcc\xee\xf1\xea\xe2\xe0"),
			"f:2: the text is not UTF-8 (byte 0xCC), and the file does not say what it is; set Options.Encoding"},
		"mixed":       {[]byte("é ü\n\xe9"), "f:2: the text is not UTF-8 here"},
		"zero byte":   {[]byte("id,text\n1,a few words\x00\n"), "f:2: the line holds a zero byte"},
		"binary":      {make([]byte, 100), "zero bytes"},
		"spreadsheet": {zipOf(nil, "[Content_Types].xml"), "save it as CSV"},
		"two files":   {zipOf(nil, "a", "b"), "holds 2 files"},
		"tar":         {pack("gzip", tarred.Bytes()), "tar archive"},
		"bomb":        {bytes.Repeat(pack("zstd", lines), 1000), "compression bomb"},
		"nested":      {pack("gzip", pack("gzip", pack("gzip", pack("gzip", nil)))), "compression bomb"},
	} {
		if name == "bomb" && testing.Short() {
			continue
		}
		got, _, err := read(t, c.content, Options{})
		_, located := errors.AsType[*Error](err)
		if !located || !strings.Contains(err.Error(), c.want) || len(got) > ExpansionGrace+1<<20 {
			t.Errorf("%s: %d bytes, %v", name, len(got), err)
		}
	}
	if _, err := Open(t.TempDir(), Options{}); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("folder: %v", err)
	}
	if _, err := Open(filepath.Join(t.TempDir(), "none"), Options{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("missing file: %v", err)
	}
}

func TestReadAll(t *testing.T) {
	f, _ := NewFile("f", strings.NewReader("a\r\nb\rc\n"), Options{})
	if got, err := f.ReadAll(); string(got) != "a\nb\nc\n" {
		t.Errorf("got %q, %v", got, err)
	}
	f, _ = NewFile("f", strings.NewReader(strings.Repeat("a", MaxSmallFile+1)), Options{})
	if _, err := f.ReadAll(); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a large file: %v", err)
	}
}

func TestCharactersAcrossBuffers(t *testing.T) {
	for shift := range 4 {
		want := "é" + strings.Repeat("a", shift) + strings.Repeat("😀", bufferSize)
		f, err := NewFile("f", iotest.HalfReader(strings.NewReader(want)), Options{})
		if err != nil {
			t.Fatal(err)
		}
		ahead := f.ReadAhead(t.Context())
		if got, err := io.ReadAll(ahead); err != nil || string(got) != want {
			t.Errorf("shift %d: %d of %d bytes, %v", shift, len(got), len(want), err)
		}
		_ = ahead.Close()
	}
}

func TestReadAheadLeavesASilentPipe(t *testing.T) {
	silent, w := io.Pipe()
	defer w.Close()
	f, err := NewFile("f", io.MultiReader(bytes.NewReader(numbers(1000)), silent), Options{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	ahead := f.ReadAhead(ctx)
	defer ahead.Close()
	cancel()
	if _, err := io.ReadAll(ahead); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// Whatever comes in, UTF-8 or a located error comes out.
func FuzzNewFile(f *testing.F) {
	for _, seed := range [][]byte{
		[]byte("caf\xe9"), wide("a,é", true),
		pack("gzip", []byte("é")), pack("zstd", []byte("a")), pack("xz", []byte("a")),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := NewFile("f", bytes.NewReader(content), Options{})
		var text []byte
		if err == nil {
			defer file.Close()
			text, err = file.ReadAll()
		}
		if _, located := errors.AsType[*Error](err); err != nil && !located || !utf8.Valid(text) {
			t.Errorf("%q, %v", text, err)
		}
	})
}
