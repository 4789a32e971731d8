package figure

import (
	"strings"
	"testing"
	"time"
)

func TestDateTicks(t *testing.T) {
	const day = 24 * time.Hour
	from := time.Date(2021, 11, 29, 22, 10, 0, 0, time.UTC)
	for span, want := range map[time.Duration]string{
		3 * time.Hour: "Nov 29 23:00, Nov 30 00:00, Nov 30 01:00",
		3 * day:       "2021-11-30, 2021-12-01, 2021-12-02",
		250 * day:     "Jan 2022, Mar 2022, May 2022, Jul 2022",
		3000 * day:    "Jan 2023, Jan 2025, Jan 2027, Jan 2029",
	} {
		var labels []string
		for _, tick := range dateTicks(float64(from.Unix()), float64(from.Add(span).Unix())) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, ", "); got != want {
			t.Errorf("over %v: got %s", span, got)
		}
	}
}
