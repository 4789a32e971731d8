package fit_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

func fixture(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile("testdata/fit-v1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestVersion1HoweverItWasSaved(t *testing.T) {
	want := &fit.File{
		Synthetic: true,
		Rate: fit.Rate{
			Estimator: fit.EstimatorClock, Estimate: fit.Estimate{R: 2, Low: 1.6, High: 2.5}, Confidence: 0.95, Topics: 12,
		},
		Delay:    &fit.Law{Family: fit.LogNormal, Shape: 1.8, Scale: 0.5},
		NewTopic: &fit.Forecast{LogT: &fit.LogT{Location: math.Ln2, Scale: 0.3, DF: 11}},
		Placebo: &fit.PlaceboCheck{
			Estimate: fit.Estimate{R: 1, Low: 0.8, High: 1.25}, Contrast: fit.Estimate{R: 2, Low: 1.5, High: 2.7}, Topics: 11,
		},
		Verdict: "These figures are synthetic.",
	}
	text := fixture(t)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	for name, saved := range map[string]string{
		"plain": text, "mark": "\ufeff" + text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "UTF-16": utf16,
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, fit.FileName), []byte(saved), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := fit.ReadFile(dir); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
	var written bytes.Buffer
	if err := want.Write(&written); err != nil || written.String() != text {
		t.Errorf("wrote %s, %v", &written, err)
	}
}

func TestBadFitFilesAreRefusedWithAdvice(t *testing.T) {
	text := fixture(t)
	edit := func(old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	for _, c := range []struct {
		text, says string
		is         error
	}{
		{"", "running an analysis", fit.ErrNotFitFile},
		{`{"rate": {"r": 2}}`, "running an analysis", fit.ErrNotFitFile},
		{`{"format": "tapdip-fit", "version": 3, "rate": [1]}`, "upgrade", fit.ErrNewer},
		{`{"format": "tapdip-fit"}`, `"version"`, fit.ErrDamaged},
		{`{"format": "tapdip-fit", "version": 1}`, `"rate"`, fit.ErrDamaged},
		{`["tapdip-fit"]`, "one JSON object", fit.ErrDamaged},
		{text[:100], "unexpected end", fit.ErrDamaged},
		{text + text, "f.json:39", fit.ErrDamaged},
		{edit(`"r": 2`, `"r": NaN`), "f.json:7", fit.ErrDamaged},
		{edit(`"r": 2`, `"r": "2"`), `f.json:7: the fit file is damaged: "r" cannot hold this string`, fit.ErrDamaged},
		{edit(`"r": 2`, `"r": 1e999`), "f.json:7", fit.ErrDamaged},
		{edit(`"r": 2`, `"r": 3`), "low ≤ r ≤ high", fit.ErrDamaged},
		{edit("delay_hours", "delay_hour"), `unknown field "delay_hour"`, fit.ErrDamaged},
		{edit("lognormal", "gamma"), "lognormal or weibull", fit.ErrDamaged},
		{edit("1.8", "-1.8"), "must be positive", fit.ErrDamaged},
		{edit(`"df": 11`, `"df": 0`), `"new_topic"`, fit.ErrDamaged},
		{edit(`"doubt": false`, `"doubt": null`), `lacks "doubt"`, fit.ErrDamaged},
		{edit(`"scale": 0.3,`, ""), `lacks "location" or "scale"`, fit.ErrDamaged},
		{edit("These", "\xc4\xe0\xed\xed\xfb\xe5"), "save it as UTF-8", fit.ErrDamaged},
		{edit("0.8", "0"), `"placebo"`, fit.ErrDamaged},
	} {
		_, err := fit.Read("f.json", strings.NewReader(c.text))
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("want %v saying %q, got %v", c.is, c.says, err)
		}
	}
	if err := new(fit.File).Write(new(bytes.Buffer)); err == nil {
		t.Error("an empty fit was written")
	}
}

func TestForecastQuantile(t *testing.T) {
	f := fit.Forecast{LogT: &fit.LogT{Location: math.Ln2, Scale: 0.3, DF: 11}}
	approx.Near(t, "97.5%", f.Quantile(0.975), 2*math.Exp(0.3*2.200985160), 1e-8) // from a table of t
	f.LogT.Scale = 0
	approx.Near(t, "no spread", f.Quantile(0), 2, 1e-12)
	if !math.IsNaN(f.Quantile(1.5)) || !math.IsNaN(fit.Forecast{}.Quantile(0.5)) {
		t.Error("want NaN for a bad share or an empty forecast")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f))
	f.Add(fixtureOfVersion2(f))
	f.Add(`{"format":"tapdip-fit","version":1,"rate":{"estimator":"ratio","r":1,"low":1,"high":1},` +
		`"new_topic":{"law":{"family":"weibull","shape":2,"scale":3}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		file, err := fit.Read("f", strings.NewReader(text))
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := file.Write(&written); err != nil {
			t.Fatal(err)
		}
		if n := file.Network; n != nil && len(n.Draws) == 0 {
			n.Draws = nil // an empty list is not written
		}
		if n := file.Network; n != nil && len(n.Doubts) == 0 {
			n.Doubts = nil
		}
		if again, err := fit.Read("f", &written); err != nil || !reflect.DeepEqual(file, again) {
			t.Fatalf("%+v came back as %+v, %v", file, again, err)
		}
		for _, p := range []float64{0, 1e-9, 0.25, 0.5, 1} {
			if file.NewTopic != nil && !(file.NewTopic.Quantile(p) > 0) {
				t.Fatalf("quantile %v is %v", p, file.NewTopic.Quantile(p))
			}
		}
	})
}
