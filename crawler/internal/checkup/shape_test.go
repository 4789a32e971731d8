package checkup

import (
	"maps"
	"testing"

	"github.com/tapdip/tapdip/crawler/internal/web"
)

func TestShapes(t *testing.T) {
	const token = "allLettersAndNoDigits"
	for body, want := range map[string]map[string]string{
		`{"a":[{"id":"12","at":"2026-03-02T00:00:00Z"},{"id":7,"b":{}}],"$type":null,"c":[]}`: {
			"$.a[].id": "digits or number", "$.a[].at": "time",
			"$.a[].b": "empty object", "$.$type": "null", "$.c": "empty list",
		},
		`{"` + token + `":true,"` + token[:10] + `":true,"a.example":true}`: {"$.*": "boolean"},

		"": {"$": "nothing"}, "<html>": {"$": "HTML"}, `{"a":`: {"$": "broken JSON"}, `["a"]`: {"$": "other JSON"},
	} {
		if got := shapeOf(web.Reply{Body: []byte(body)}, token).Fields; !maps.Equal(got, want) {
			t.Errorf("%s: got %v", body, got)
		}
	}
}
