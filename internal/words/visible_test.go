package words

import "testing"

func TestVisible(t *testing.T) {
	for text, want := range map[string]string{
		"東京 <b>\t\r\n\ufffd": "東京 <b>\t\r\n\ufffd",
		"a\x00\x1b[2J\x7f":   `a\x00\x1b[2J\x7f`,
		"caf\xe9 \ufffd":     `caf\xe9 ` + "\ufffd",
		"\u0085\uffff":       `\u0085\uffff`,
	} {
		if got := Visible(text); got != want {
			t.Errorf("Visible(%q) = %q, want %q", text, got, want)
		}
	}
}
