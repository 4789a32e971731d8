package table

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"time"

	"github.com/tapdip/tapdip/internal/input"
)

// ErrClockChange marks a local time that a change to or from summer time skips
// or repeats.
var ErrClockChange = errors.New("falls in a change of the clocks")

// ErrAmbiguous marks a time that is sound, but needs an option to be read.
var ErrAmbiguous = errors.New("ambiguous")

type ambiguousError struct{ error }

func (ambiguousError) Is(target error) bool { return target == ErrAmbiguous }

func ambiguousf(format string, args ...any) error { return ambiguousError{fmt.Errorf(format, args...)} }

// Day is the unit of a date that has no time of day.
const Day = 24 * time.Hour

// orders is a set of ways to read a date of three numbers.
type orders uint8

const (
	dmy orders = 1 << iota
	mdy
	ymd
	anyOrder = dmy | mdy | ymd
)

// TimeParser reads the times of one column, which share a date order.
type TimeParser struct {
	zone     *time.Location
	orders   orders // those that remain possible
	stated   bool   // Options.DateOrder was given
	days1904 bool
}

// NewTimeParser returns a parser that follows opts.
func NewTimeParser(opts Options) (*TimeParser, error) {
	zone, err := opts.location()
	if err != nil {
		return nil, err
	}
	order, err := opts.dateOrder()
	if err != nil {
		return nil, err
	}
	return &TimeParser{zone: zone, orders: order, stated: order != anyOrder, days1904: opts.Days1904}, nil
}

// Learn lets a value such as 25/04/2024 settle the order of the others.
func (p *TimeParser) Learn(text []byte) {
	settled := bits.OnesCount8(uint8(p.orders)) == 1
	if _, _, isISO := p.parseISO(text); isISO || settled {
		return
	}
	if s, ok := scanStamp(string(text)); ok && s.needsOrder() {
		if left := p.orders & s.validOrders(); left != 0 {
			p.orders = left
		}
	}
}

// Parse returns the time that text spells, in UTC, and the finest unit it states.
func (p *TimeParser) Parse(text []byte) (t time.Time, unit time.Duration, err error) {
	if t, unit, ok := p.parseISO(text); ok {
		return t, unit, nil
	}
	if t, unit, ok := parseUnix(text); ok {
		return t, unit, nil
	}
	if t, ok := parseTwitter(text); ok {
		return t, time.Second, nil
	}
	s, ok := scanStamp(string(text))
	if !ok {
		err = errNotATime
	}
	if s.serial && p.days1904 {
		const daysFrom1900 = 1462
		s.year, s.month, s.day = dateOf(time.Date(s.year, time.Month(s.month), s.day+daysFrom1900, 0, 0, 0, 0, time.UTC))
	}
	if err == nil && s.needsOrder() {
		err = p.arrange(&s)
	}
	if err == nil {
		t, err = s.resolve(p.zone)
	}
	if err != nil {
		return time.Time{}, 0, fmt.Errorf("%s %w", input.Quote(string(text)), err)
	}
	return t.UTC(), s.unit, nil
}

func dateOf(t time.Time) (year, month, day int) { return t.Year(), int(t.Month()), t.Day() }

// IsTime reports whether text spells a date with a time of day, in any order and zone.
func IsTime(text []byte) bool {
	if _, _, ok := parseUnix(text); ok {
		return true
	}
	s, ok := scanStamp(string(text))
	return ok && s.unit != Day
}

// parseTwitter is the fast path for the times of X's API v1.1.
func parseTwitter(b []byte) (time.Time, bool) {
	const example, zoneAt = "Wed Jan 06 18:40:40 +0000 2021", 20
	if len(b) != len(example) || !bytes.HasPrefix(b[zoneAt:], []byte("+0000")) {
		return time.Time{}, false
	}
	t, err := time.Parse(time.RubyDate, string(b))
	return t.UTC(), err == nil && isDate(dateOf(t))
}

var errNotATime = errors.New("is not a time; write it like 2024-03-31T14:05:00Z")

// arrange fills in the date of s from its three numbers.
func (p *TimeParser) arrange(s *stamp) error {
	valid := s.validOrders()
	if s.dotted && !p.stated && valid&p.orders&dmy != 0 {
		valid = dmy // where dates have dots, the day comes first
	}
	possible := valid & p.orders
	switch {
	case valid == 0:
		return errors.New("is not a date of the calendar")
	case possible == 0 && p.stated:
		return errors.New("does not fit Options.DateOrder")
	case possible == 0:
		return errors.New("has its day and month in another order than other dates in the column; " +
			"write them all as 2024-03-31")
	}
	var first time.Time
	for _, order := range []orders{dmy, mdy, ymd} {
		if possible&order == 0 {
			continue
		}
		s.year, s.month, s.day = s.dateIn(order)
		date := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
		if first.IsZero() {
			first = date
		} else if !date.Equal(first) {
			const layout = "2 January 2006"
			return ambiguousf("could be %s or %s; set Options.DateOrder to dmy, mdy or ymd",
				first.Format(layout), date.Format(layout))
		}
	}
	p.orders = possible
	return nil
}

// parseISO is the fast path, for 2006-01-02T15:04:05[.000] in UTC, with T or a space.
func (p *TimeParser) parseISO(b []byte) (time.Time, time.Duration, bool) {
	if len(b) < len(time.DateTime) {
		return time.Time{}, 0, false
	}
	dateMarks := b[4] == '-' && b[7] == '-'
	clockMarks := (b[10] == 'T' || b[10] == ' ') && b[13] == ':' && b[16] == ':'
	if !dateMarks || !clockMarks {
		return time.Time{}, 0, false
	}
	year, month, day := number(b[:4]), number(b[5:7]), number(b[8:10])
	hour, minute, second := number(b[11:13]), number(b[14:16]), number(b[17:19])
	isClock := min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second < 60
	if !isDate(year, month, day) || !isClock {
		return time.Time{}, 0, false
	}
	nanos, unit, rest := fraction(b[19:])
	isUTC := string(rest) == "Z" || string(rest) == "+00:00" || len(rest) == 0 && p.zone == time.UTC
	if !isUTC {
		return time.Time{}, 0, false
	}
	return time.Date(year, time.Month(month), day, hour, minute, second, nanos, time.UTC), unit, true
}

// parseUnix reads seconds, or thousandths, millionths or billionths of one,
// since 1970. From 2001 to 2100 the number of digits tells which.
func parseUnix(b []byte) (time.Time, time.Duration, bool) {
	n := digits(b)
	if n != 10 && n != 13 && n != 16 && n != 19 {
		return time.Time{}, 0, false
	}
	seconds := int64(number(b[:5]))*1e5 + int64(number(b[5:10]))
	nanos, unit, rest := fraction(b[n:])
	if n > 10 {
		nanos, unit = scaleFraction(b[10:n])
	}
	const year2100 = 4102444800
	inRange := b[0] != '0' && seconds < year2100
	ok := len(rest) == 0 && inRange && !looksLikeHour(b[:n])
	return time.Unix(seconds, int64(nanos)).UTC(), unit, ok
}

// looksLikeHour reports whether digits such as 2024033114 are more likely an hour
// of 2024 than a Unix second of 2034.
func looksLikeHour(b []byte) bool {
	if len(b) != len("2006010215") || string(b[:2]) != "20" {
		return false
	}
	return isDate(number(b[:4]), number(b[4:6]), number(b[6:8])) && number(b[8:]) < 24
}

// fraction reads the fraction of a second that b may open with.
func fraction[T string | []byte](b T) (nanos int, unit time.Duration, rest T) {
	if len(b) < 2 || b[0] != '.' && b[0] != ',' || digits(b[1:]) == 0 {
		return 0, time.Second, b
	}
	end := 1 + digits(b[1:])
	nanos, unit = scaleFraction(b[1:min(end, 10)])
	return nanos, unit, b[end:]
}

// scaleFraction reads the digits after a second's decimal mark.
func scaleFraction[T string | []byte](b T) (nanos int, unit time.Duration) {
	unit = time.Second
	for range len(b) {
		unit /= 10
	}
	return number(b) * int(unit), unit
}

// digits returns the number of digits that b opens with.
func digits[T string | []byte](b T) int {
	n := 0
	for n < len(b) && b[n]-'0' <= 9 {
		n++
	}
	return n
}

// number returns the value of up to nine digits, or -1.
func number[T string | []byte](b T) int {
	if len(b) == 0 || len(b) > 9 {
		return -1
	}
	n := 0
	for i := range len(b) {
		if b[i]-'0' > 9 {
			return -1
		}
		n = n*10 + int(b[i]-'0')
	}
	return n
}

func isDate(year, month, day int) bool {
	if year < 1000 || month < 1 || month > 12 || day < 1 {
		return false
	}
	return day <= 28 || day <= time.Date(year, time.Month(month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
}
