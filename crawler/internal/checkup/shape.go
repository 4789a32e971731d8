package checkup

import (
	"bytes"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// knownHeaders are the only headers that a shape names.
var knownHeaders = []string{
	"Age", "Date", "Retry-After", "RateLimit-Remaining", "RateLimit-Reset", "X-Rate-Limit-Remaining", "X-Rate-Limit-Reset",
}

const (
	// root is the path of a whole body.
	root = "$"
	// hiddenKey stands for a key that may be data.
	hiddenKey = "*"
	// maxPaths bounds a shape. A page of a Bluesky feed can have a few hundred.
	maxPaths = 1000
)

// fieldName matches the keys that look like the names of fields. Ids, addresses,
// Bluesky's handles and sentences do not.
var fieldName = regexp.MustCompile(`^\$?[a-z][A-Za-z_]{0,39}$`)

// A shaper gathers the shape of one JSON body.
type shaper struct {
	secret string
	values map[string]bool     // every string in the body, in lower case
	kinds  map[string][]string // by path
}

// shapeOf describes a reply. No value is kept, and a key only if it looks like the
// name of a field, is not also a value, and is no part of the secret.
func shapeOf(reply web.Reply, secret string) crawler.ReplyShape {
	shape := crawler.ReplyShape{Status: reply.Status, Headers: []string{}, Fields: map[string]string{}}
	for _, name := range knownHeaders {
		if reply.Header.Get(name) != "" {
			shape.Headers = append(shape.Headers, name)
		}
	}
	var body map[string]any // a reply that is not as expected has no type of ours
	if web.Decode(reply.Body, &body) != nil {
		shape.Fields[root] = kindOfBody(bytes.TrimSpace(reply.Body))
		return shape
	}
	s := shaper{secret: secret, values: map[string]bool{}, kinds: map[string][]string{}}
	s.walk(root, body, func(_ string, value any) {
		if text, isString := value.(string); isString {
			s.values[strings.ToLower(text)] = true
		}
	})
	s.walk(root, body, s.note)
	for path, kinds := range s.kinds {
		slices.Sort(kinds)
		shape.Fields[path] = strings.Join(kinds, " or ")
	}
	return shape
}

// walk visits every value that holds no others, in a fixed order.
func (s *shaper) walk(path string, value any, visit func(path string, value any)) {
	object, _ := value.(map[string]any)
	list, _ := value.([]any)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		s.walk(path+"."+s.spell(key), object[key], visit)
	}
	for _, item := range list {
		s.walk(path+"[]", item, visit)
	}
	if len(object)+len(list) == 0 {
		visit(path, value)
	}
}

func (s *shaper) spell(key string) string {
	const shortestSecret = 8 // any token holds shorter words by chance
	ofSecret := s.secret != "" && strings.Contains(key, s.secret) ||
		len(key) >= shortestSecret && strings.Contains(s.secret, key)
	if !fieldName.MatchString(key) || s.values[strings.ToLower(key)] || ofSecret {
		return hiddenKey
	}
	return key
}

func (s *shaper) note(path string, value any) {
	kinds, known := s.kinds[path]
	if kind := kindOf(value); !slices.Contains(kinds, kind) && (known || len(s.kinds) < maxPaths) {
		s.kinds[path] = append(kinds, kind)
	}
}

func kindOf(value any) string {
	switch v := value.(type) {
	case string:
		return kindOfString(v)
	case float64:
		return "number"
	case bool:
		return "boolean"
	case map[string]any:
		return "empty object"
	case []any:
		return "empty list"
	}
	return "null"
}

func kindOfString(text string) string {
	_, notTime := time.Parse(time.RFC3339, text)
	switch {
	case text == "":
		return "empty string"
	case strings.Trim(text, "0123456789") == "":
		return "digits"
	case notTime == nil:
		return "time"
	case strings.HasPrefix(text, "at://"):
		return "address"
	case strings.HasPrefix(text, "did:"):
		return "DID"
	}
	return "string"
}

// kindOfBody names a body that is not a JSON object within the limits.
func kindOfBody(body []byte) string {
	switch {
	case len(body) == 0:
		return "nothing"
	case body[0] == '<':
		return "HTML"
	case json.Valid(body):
		return "other JSON"
	case body[0] == '{':
		return "broken JSON"
	}
	return "text"
}
