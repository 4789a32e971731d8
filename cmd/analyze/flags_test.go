package main

import (
	"testing"
	"time"
)

func TestParseWindow(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"72h": 72 * time.Hour, "3d": 72 * time.Hour, "1.5 D": 36 * time.Hour, "1h30m": 90 * time.Minute,
		"72": 0, "0h": 0, "-1d": 0, "NaNd": 0, "1e9d": 0, "d": 0,
	} {
		if got, ok := parseWindow(text); ok != (want > 0) || ok && got != want {
			t.Errorf("parseWindow(%q) = %v, %v; want %v", text, got, ok, want)
		}
	}
}

func FuzzParseWindow(f *testing.F) {
	f.Add("72h")
	f.Add("0.5d")
	f.Fuzz(func(t *testing.T, text string) {
		if window, ok := parseWindow(text); ok {
			if again, ok := parseWindow(window.String()); !ok || again != window {
				t.Errorf("%q is %v, which reads back as %v", text, window, again)
			}
		}
	})
}
