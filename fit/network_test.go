package fit_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/fit"
)

func fixtureOfVersion2(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile("testdata/fit-v2.json")
	if err != nil {
		tb.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestVersion2OpensWhole(t *testing.T) {
	text := fixtureOfVersion2(t)
	f, err := fit.Read("f.json", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	n := f.Network
	if n.R != 2.58 || n.Delay.Scale != 2.06 || *n.Prob != (fit.ProbRule{C: 1.02, InExponent: 1, OutExponent: 0.00393}) {
		t.Errorf("got %+v", n)
	}
	var written bytes.Buffer
	if err := f.Write(&written); err != nil || written.String() != text {
		t.Errorf("wrote %s, %v", &written, err)
	}
}

func TestDamagedNetworksAreRefused(t *testing.T) {
	for says, edit := range map[string][2]string{
		"graph or parents":    {`"basis": "graph"`, `"basis": "tree"`},
		"a positive c":        {`"c": 1.02`, `"c": 0`},
		"exponents from":      {`"in_exponent": 1`, `"in_exponent": 9`},
		`lacks "in_exponent"`: {`"in_exponent": 1,`, ``},
		"low ≤ r ≤ high":      {`"low": 2.47,` + "\n    \"high\": 2.69", `"low": 2.6, "high": 2.69`},
		"span_hours":          {`"span_hours": 202,`, ``},
		"median factor":       {`"median_factor": 1.07`, `"median_factor": 0.5`},
		"draw 1: r must":      {`        "r": 2.58`, `"r": -1`},
		`lacks "p_faster"`:    {`"p_faster": 0.001,`, ``},
	} {
		_, err := fit.Read("f.json", strings.NewReader(strings.Replace(fixtureOfVersion2(t), edit[0], edit[1], 1)))
		if !errors.Is(err, fit.ErrDamaged) || !strings.Contains(err.Error(), says) {
			t.Errorf("want damage saying %q, got %v", says, err)
		}
	}
}

func TestPoorForecasts(t *testing.T) {
	for check, poor := range map[fit.NetworkCheck]bool{
		{Predicted: 120, Observed: 100, MedianFactor: 1.9}: false,
		{Predicted: 130, Observed: 100, MedianFactor: 1.1}: true,
		{Predicted: 70, Observed: 100, MedianFactor: 1.1}:  true,
		{Predicted: 100, Observed: 100, MedianFactor: 2.1}: true,
	} {
		if check.Poor() != poor {
			t.Errorf("%+v: want %v", check, poor)
		}
	}
}
