package archive

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
	"github.com/tapdip/tapdip/internal/postid/tid"
)

// maxID is the longest ID in bytes. Bluesky's URIs have about 70.
const maxID = 1024

// exactDigits is how many digits of a number a spreadsheet keeps.
const exactDigits = 15

var (
	// markedID matches the ways in which people keep an ID from being a number.
	markedID = regexp.MustCompile(`^(?:` +
		`(?:[xX]|[iI][dD][_: ]?)(\d{9,})` + // x123, id_123
		`|['"](\d+)['"]?` + // '123
		`|https?://[^/]+/.*/status(?:es)?/(\d+)(?:[/?].*)?` + // the post's address
		`)$`)

	// These match what a spreadsheet or a float column makes of an ID: 1,234,567, 1.23E+18 and 123.0.
	groupedID  = regexp.MustCompile(`^\d{1,3}(?:[,. '\x{a0}\x{202f}]\d{3}){2,}$`)
	exponentID = regexp.MustCompile(`^\d+(?:[.,]\d*)?[eE]\+?\d\d?\d?$`)
	floatID    = regexp.MustCompile(`^(\d+)[.,]0*$`)
)

// readID sets a post's ID from the text of a cell. Its stated time must be set first.
func (s *sink) readID(p *post, text []byte) error {
	if n, ok := digits.Parse(text); ok && n < 1<<63 {
		p.id, p.number = s.keep(text), n
		return nil
	}
	if len(text) > maxID {
		return fmt.Errorf("the ID %s is %w (over %d bytes)", input.Quote(string(text)), input.ErrTooLarge, maxID)
	}
	switch {
	case digits.Only(text):
	case isMissing(text):
		return nil
	case text[0] == 'x' && len(text) > 9 && digits.Only(text[1:]): // rtweet's, and too common for a pattern
		text = text[1:]
	case bytes.HasPrefix(text, []byte("at://")):
	case exponentID.Match(text):
		p.rounded = true
	case floatID.Match(text):
		text = floatID.FindSubmatch(text)[1]
		p.rounded = len(text) > exactDigits
	case groupedID.Match(text):
		text = bytes.Map(func(r rune) rune {
			if r < '0' || r > '9' {
				return -1
			}
			return r
		}, text)
	case markedID.Match(text):
		text = markedID.ReplaceAll(text, []byte("$1$2$3"))
	}
	if !p.rounded {
		p.id = s.keep(text)
		p.number, _ = digits.Parse(text)
	}
	return checkID(p)
}

// checkID refuses an ID that has to give a post's time and is not of a kind that can.
func checkID(p *post) error {
	timeStated := p.unit != 0 || p.clockChange
	isCounter := len(p.id) < digits.Max && digits.Only(p.id) // as X's were until 2010
	if p.id == "" || timeStated || isCounter {
		return nil
	}
	if _, ok := idTime(p); ok {
		return nil
	}
	return fmt.Errorf("%s is not a post ID, and no time is stated; mend or remove the record", input.Quote(p.id))
}

// isMissing reports whether text is how some tool writes "no value".
func isMissing(text []byte) bool {
	switch string(text) {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "null", "NULL", "None", `\N`, "-", "xNA":
		return true
	}
	return false
}

// idTime returns the time in a post's ID, in Unix milliseconds.
func idTime(p *post) (int64, bool) {
	if p.number != 0 {
		return snowflake.TimeOf(p.number)
	}
	if p.unit != 0 {
		return 0, false // Bluesky's clients choose their keys freely, so a stated time wins
	}
	key := p.id[strings.LastIndexByte(p.id, '/')+1:]
	ms, ok := tid.Time(key)
	// Any word of 13 letters decodes. Real keys start with a 3, and are from 2022 or later.
	const year2022 = 1640995200000
	return ms, ok && key[0] == '3' && ms > year2022
}
