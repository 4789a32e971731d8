package archive

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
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

// spareDigits is how many of its last digits an ID of X can lose and still give its
// time to a millisecond, in which the IDs rise by 4,194,304.
const spareDigits = 6

// An identifier is the ID of a post or of an account.
type identifier struct {
	id string // as the service would write it; empty if absent or rounded
	// number is a post's ID, if it is a number of up to 19 digits. Of a rounded
	// ID it is what is left, provided that it still holds the time.
	number  uint64
	rounded bool
}

var (
	// markedID matches the ways in which people keep an ID from being a number.
	markedID = regexp.MustCompile(`^(?:` +
		`(?:[xX]|[iI][dD][_: ]?)(\d{9,})` + // x123, id_123
		`|['"](\d+)['"]?` + // '123
		`|https?://[^/]+/.*/status(?:es)?/(\d+)(?:[/?].*)?` + // the post's address
		`)$`)

	// These match what a spreadsheet or a float column makes of an ID: 1,234,567, and 1.23E+18 or 123.0.
	groupedID = regexp.MustCompile(`^\d{1,3}(?:[,. '\x{a0}\x{202f}]\d{3}){2,}$`)
	floatID   = regexp.MustCompile(`^\d+(?:(?:[.,]\d*)?[eE]\+?\d\d?\d?|[.,]0*)$`)
)

// readID sets an ID from the text of a cell.
func (s *sink) readID(p *identifier, text []byte) error {
	if n, ok := digits.Parse(text); ok && n < 1<<63 {
		p.id, p.number = s.keep(text), n
		return nil
	}
	if isMissing(text) {
		return nil
	}
	if err := checkIDText(text); err != nil {
		return err
	}
	switch {
	case digits.Only(text), bytes.HasPrefix(text, []byte("at://")):
	case text[0] == 'x' && len(text) > 9 && digits.Only(text[1:]): // rtweet's, and too common for a pattern
		text = text[1:]
	case !digits.Only(text[:1]):
		if len(text) > 9 || text[0] == '\'' || text[0] == '"' {
			text = markedID.ReplaceAll(text, []byte("$1$2$3"))
		}
	case floatID.Match(text):
		*p = readFloatID(string(text))
		return nil
	case groupedID.Match(text):
		text = bytes.Map(func(r rune) rune {
			if r < '0' || r > '9' {
				return -1
			}
			return r
		}, text)
	}
	p.id = s.keep(text)
	p.number, _ = digits.Parse(text)
	return nil
}

// readFloatID reads an ID that has been a floating-point number. It is whole if it is
// short and has all its digits. Otherwise those that are left may yet give the time.
func readFloatID(text string) identifier {
	x, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if x >= 1<<63 || x != math.Trunc(x) {
		return identifier{rounded: true}
	}
	n := uint64(x)
	whole := strconv.FormatUint(n, 10)
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	stated := strings.NewReplacer(".", "", ",", "").Replace(mantissa)
	if len(whole) <= exactDigits && len(stated) >= len(whole) {
		return identifier{id: whole, number: n}
	}
	// A few final zeros are chance, but many are the padding of a shorter number.
	const fewestTrueDigits = 9
	padded := len(strings.TrimRight(stated, "0")) < fewestTrueDigits
	wasFloat32 := float64(float32(x)) == x // which has 7 true digits, however it is written
	if len(whole)-len(stated) > spareDigits || padded || wasFloat32 {
		return identifier{rounded: true}
	}
	return identifier{number: n, rounded: true}
}

// checkIDText refuses what no service would use as an ID.
func checkIDText(text []byte) error {
	if len(text) > maxID {
		return fmt.Errorf("the ID %s is %w (over %d bytes)", input.Quote(string(text)), input.ErrTooLarge, maxID)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return fmt.Errorf("the ID %s holds a zero byte; mend or remove the record", input.Quote(string(text)))
	}
	return nil
}

// checkID refuses an ID that has to give a post's time and is not of a kind that can.
func checkID(p *post) error {
	timeStated := p.unit != 0 || p.clockChange
	if p.id == "" || timeStated {
		return nil
	}
	if _, ok := idTime(p); ok {
		return nil
	}
	isCounter := len(p.id) < digits.Max && digits.Only(p.id) // as X's were until 2010
	if isCounter || strings.HasPrefix(p.id, "at://") {       // whose key need not hold a time
		return nil
	}
	return fmt.Errorf("%s is not a post ID, and no time is stated; mend or remove the record", input.Quote(p.id))
}

// looksLikeID reports whether a cell is surely a post's ID, and no piece of text.
func looksLikeID(cell []byte) bool {
	const shortest = 9
	if len(cell) < shortest || len(cell) > maxID {
		return false
	}
	_, isKey := keyTime(string(cell))
	isNumber := digits.Only(cell) || floatID.Match(cell) || markedID.Match(cell) && cell[0] != 'h'
	return isNumber || isKey || bytes.HasPrefix(cell, []byte("at://"))
}

// isMissing reports whether text is how some tool writes "no value".
func isMissing(text []byte) bool {
	switch string(text) {
	case "", `""`, "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "null", "NULL", "None", `\N`, "-", "xNA":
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
	return keyTime(p.id[strings.LastIndexByte(p.id, '/')+1:])
}

// keyTime returns the time in the key of a Bluesky record.
func keyTime(key string) (int64, bool) {
	ms, ok := tid.Time(key)
	// Any word of 13 letters decodes. Real keys start with a 3, and are from 2022 or later.
	const year2022 = 1640995200000
	return ms, ok && key[0] == '3' && ms > year2022
}
