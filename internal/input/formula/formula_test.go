package formula

import "testing"

func TestGuardIsUndone(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "@name": "'@name", "-5": "'-5", "\u200b＋a": "'\u200b＋a", "'=1+1": "''=1+1",
		"a=b": "a=b", "'tis": "'tis", "'": "'", "": "",
	} {
		if got := Guard(text); got != want || Opens(got) || Unguard(got) != text {
			t.Errorf("%q is guarded as %q, which is read as %q", text, got, Unguard(got))
		}
	}
}
