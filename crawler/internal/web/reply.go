package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	// MaxDepth bounds the nesting of a JSON reply. Real ones reach about 15.
	MaxDepth = 64
	// maxItems bounds its values, each of which may decode to many
	// times its own size. Real replies have a few ten thousand.
	maxItems = 500_000
	// maxWait bounds the wait that a reply can ask for.
	maxWait = 24 * time.Hour
)

// Decode reads a JSON object that is within the limits.
func Decode[T any](body []byte, into *T) error {
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		return errors.New("the reply is not a JSON object")
	}
	if err := checkLimits(body); err != nil {
		return err
	}
	if err := json.Unmarshal(body, into); err != nil {
		return fmt.Errorf("the reply is not the JSON expected: %w", err)
	}
	return nil
}

// checkLimits measures the depth and the values of JSON without decoding it.
func checkLimits(body []byte) error {
	depth, items, quoted := 0, 0, false
	for i := 0; i < len(body); i++ {
		switch b := body[i]; {
		case quoted && b == '\\':
			i++ // pass over the escaped character
		case b == '"':
			quoted = !quoted
		case quoted: // brackets and commas in strings do not count
		case b == '{' || b == '[':
			depth++
			if depth > MaxDepth {
				return fmt.Errorf("the reply is nested more than %d deep", MaxDepth)
			}
		case b == '}' || b == ']':
			depth--
		case b == ',':
			items++
			if items > maxItems {
				return fmt.Errorf("the reply has more than %d values", maxItems)
			}
		}
	}
	return nil
}

// Describe names a reply's status. words are the service's own, if it gave any.
func (r Reply) Describe(words string) string {
	text := strings.TrimSpace(fmt.Sprintf("HTTP %d %s", r.Status, http.StatusText(r.Status)))
	switch body := strings.TrimSpace(string(r.Body)); {
	case r.Status/100 == 3:
		return text + ": redirects are not followed; check the service's address"
	case words != "":
		return text + ": " + words
	case strings.HasPrefix(body, "<"):
		return text + ", with an HTML page"
	case body != "":
		return text + ": " + body
	}
	return text
}

// Shorten makes a service's words fit one line of a message.
func Shorten(text string) string {
	const limit = 400
	if len(text) > limit {
		text = text[:limit] + "…"
	}
	return strings.ToValidUTF8(strings.Join(strings.Fields(text), " "), "")
}

// Date returns the time by the server's clock, if the reply tells it.
func (r Reply) Date() (time.Time, bool) { return parseDate(r.Header.Get("Date")) }

// parseDate reads a header's time. HTTP has it end in GMT, but X writes UTC.
func parseDate(text string) (time.Time, bool) {
	t, err := http.ParseTime(strings.Replace(text, " UTC", " GMT", 1))
	return t, err == nil
}

// Reset returns when a rate limit ends by our clock, from Retry-After or the
// named header of Unix seconds. Those are the server's seconds, so they are
// measured from its Date. It reports false if the reply does not say.
func (r Reply) Reset(header string, now time.Time) (time.Time, bool) {
	serverNow, dated := r.Date()
	if !dated {
		serverNow = now
	}
	var wait time.Duration
	retry := r.Header.Get("Retry-After")
	if seconds, err := strconv.ParseInt(retry, 10, 32); err == nil {
		wait = time.Duration(seconds) * time.Second
	} else if at, isTime := parseDate(retry); isTime {
		wait = at.Sub(serverNow)
	} else if seconds, err := strconv.ParseInt(r.Header.Get(header), 10, 40); err == nil {
		wait = time.Unix(seconds, 0).Sub(serverNow)
	} else {
		return now, false
	}
	return now.Add(min(max(wait, 0), maxWait) + time.Second), true
}
