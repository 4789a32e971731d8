package words

import "testing"

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Count(0), "0"}, {Count(999), "999"}, {Count(-123456), "-123,456"}, {Count(1234567), "1,234,567"},
		{Counted(1, "topic"), "1 topic"}, {Counted(4000, "topic"), "4,000 topics"},
		{Number(2.077), "2.08"}, {Number(999.7), "1,000"}, {Number(2.11e-199), "2.11e-199"},
		{Percent(0.861), "86.1%"}, {Percent(0.95), "95%"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
