package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// stamp is a time as it was written, before the date order and zone apply.
type stamp struct {
	year, month, day int
	numbers          []string // those of the date, if their order is in doubt
	serial           bool     // it was a count of days
	dotted           bool     // the date has dots between its numbers

	clock time.Duration // since midnight
	unit  time.Duration

	offset    int // seconds east of UTC
	hasOffset bool
	zone      string // an abbreviation, in lower case
}

// maxStamp is the length in bytes beyond which a text is no time.
const maxStamp = 100

var (
	// compactStamp matches 20240331 and 20240331t140500z: the date, the clock and what follows.
	compactStamp = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)` +
		`(?:[t _-]?(\d\d):?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?(\D.*)?)?$`)
	// serialStamp matches a spreadsheet's count of days, from 1982 to 2119.
	serialStamp = regexp.MustCompile(`^[3-7]\d{4}(?:[.,]\d+)?$`)
	// dottedClock matches 14.05 and 14h05 after a date.
	dottedClock = regexp.MustCompile(`(\d[ t]+\d\d?)[.h](\d\d)(?:\.(\d\d))?$`)

	// spelling replaces marks and words by the plain ones that they stand for.
	spelling = strings.NewReplacer(
		"\u00a0", " ", "\u202f", " ", "−", "-", "a.m.", "am", "p.m.", "pm",
		"年", "-", "月", "-", "日", " ", "時", ":", "分", ":", "秒", "",
	)
)

// scanStamp takes a time apart.
func scanStamp(text string) (stamp, bool) {
	s := stamp{unit: Day}
	if len(text) > maxStamp {
		return s, false
	}
	text = strings.TrimSpace(spelling.Replace(strings.ToLower(strings.Trim(text, `'"`))))
	if i := strings.IndexByte(text, '('); i > 0 && strings.HasSuffix(text, ")") && strings.Contains(text[:i], "gmt") {
		text = text[:i] // JavaScript names the zone after giving its offset
	}
	switch {
	case digits(text) >= 8 && compactStamp.MatchString(text):
		m := compactStamp.FindStringSubmatch(text)
		text = m[1] + "-" + m[2] + "-" + m[3] + " " + strings.Trim(m[4]+":"+m[5]+":"+m[6], ":") + m[7]
	case digits(text) == 5 && serialStamp.MatchString(text):
		return serialDate(text), true
	case !strings.Contains(text, ":"):
		text = strings.TrimSuffix(dottedClock.ReplaceAllString(text, "$1:$2:$3"), ":")
	}
	for text != "" {
		var ok bool
		text, ok = s.scanPart(text)
		if !ok {
			return s, false
		}
	}
	return s, s.placeNumbers()
}

// serialDate reads a spreadsheet's count of days, to the second. A count cut to
// a few decimals, such as 45000.3333, is read to the minute.
func serialDate(text string) stamp {
	days, _ := strconv.ParseFloat(strings.ReplaceAll(text, ",", "."), 64)
	seconds, unit := days*Day.Seconds(), time.Second
	switch decimals := len(text) - len("45000."); {
	case decimals < 0:
		unit = Day
	case decimals < 5 && math.Abs(seconds-math.Round(seconds)) > 1e-3:
		unit = time.Minute
	}
	dayZero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	t := dayZero.Add(time.Duration(math.Round(seconds/unit.Seconds())) * unit)
	s := stampOf(t)
	s.unit, s.serial = unit, true
	return s
}

// stampOf takes apart what a clock in UTC shows at t.
func stampOf(t time.Time) stamp {
	return stamp{year: t.Year(), month: int(t.Month()), day: t.Day(), clock: t.Sub(t.Truncate(Day))}
}

// scanPart consumes the number, clock, offset, word or mark that text opens with.
func (s *stamp) scanPart(text string) (rest string, ok bool) {
	n := digits(text)
	hasClock := s.unit != Day
	hasDate := len(s.numbers) == 3 || s.month != 0
	switch {
	case n > 0 && !hasClock && (strings.HasPrefix(text[n:], ":") || meridiem(text[n:]) != ""):
		return s.scanClock(text)
	case n > 0:
		s.numbers = append(s.numbers, text[:n])
		s.dotted = s.dotted || len(s.numbers) == 2 && strings.HasPrefix(text[n:], ".")
		return text[n:], n <= 4
	case (text[0] == '+' || text[0] == '-') && hasClock && hasDate:
		if s.hasOffset {
			return "", false
		}
		rest = strings.TrimLeft(text[1:], "0123456789:")
		s.offset, s.hasOffset = parseOffset(text[:len(text)-len(rest)])
		return rest, s.hasOffset
	case strings.IndexByte(" ,./-_\t", text[0]) >= 0:
		return text[1:], true
	}
	rest = strings.TrimLeftFunc(text, unicode.IsLetter)
	if rest == text {
		return strings.CutPrefix(text, "·") // X's website puts one between clock and date
	}
	return rest, s.takeWord(text[:len(text)-len(rest)])
}

// meridiem returns the "am" or "pm" that text opens with, after spaces.
func meridiem(text string) string {
	text = strings.TrimLeft(text, " ")
	if word := text[:len(text)-len(strings.TrimLeftFunc(text, unicode.IsLetter))]; word == "am" || word == "pm" {
		return word
	}
	return ""
}

// scanClock consumes a time of day, such as 14:05:09.5 or 2 pm.
func (s *stamp) scanClock(text string) (rest string, ok bool) {
	highest := [...]int{24, 59, 60} // 24:00 ends a day, and :60 is a leap second
	for i, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		n := digits(text)
		if n == 0 {
			break
		}
		if n > 2 || number(text[:n]) > highest[i] {
			return "", false
		}
		s.clock, s.unit = s.clock+time.Duration(number(text[:n]))*unit, unit
		text, ok = strings.CutPrefix(text[n:], ":")
		if !ok {
			break
		}
	}
	if s.unit == time.Second {
		var nanos int
		nanos, s.unit, text = fraction(text)
		s.clock += time.Duration(nanos)
	}
	if half := meridiem(text); half != "" {
		if s.clock >= 13*time.Hour {
			return "", false
		}
		s.clock %= 12 * time.Hour
		if half == "pm" {
			s.clock += 12 * time.Hour
		}
		text = strings.TrimLeft(text, " ")[2:]
	}
	return text, s.clock <= Day
}

// placeNumbers fills in the date, unless that takes a date order.
func (s *stamp) placeNumbers() bool {
	n := s.numbers
	switch {
	case s.month == 0 && len(n) == 3 && len(n[0]) == 4:
		s.year, s.month, s.day = number(n[0]), number(n[1]), number(n[2])
	case s.month == 0:
		return len(n) == 3 && len(n[0]) <= 2 && len(n[1]) <= 2
	case len(n) != 2:
		return false
	case len(n[0]) == 4:
		s.year, s.day = number(n[0]), number(n[1])
	default:
		s.year, s.day = fullYear(n[1]), number(n[0])
	}
	s.numbers = nil
	return true
}

func (s *stamp) needsOrder() bool { return s.numbers != nil }

func (s *stamp) dateIn(order orders) (year, month, day int) {
	n := s.numbers
	switch order {
	case dmy:
		return fullYear(n[2]), number(n[1]), number(n[0])
	case mdy:
		return fullYear(n[2]), number(n[0]), number(n[1])
	default:
		return fullYear(n[0]), number(n[1]), number(n[2])
	}
}

func (s *stamp) validOrders() (valid orders) {
	for _, order := range []orders{dmy, mdy, ymd} {
		if isDate(s.dateIn(order)) {
			valid |= order
		}
	}
	return valid
}

// fullYear reads a year, of this century if it has two digits.
func fullYear(text string) int {
	if len(text) == 2 {
		return 2000 + number(text)
	}
	return number(text)
}
