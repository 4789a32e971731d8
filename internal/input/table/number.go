package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// ParseNumber reads a finite number that stands alone, with a decimal point or
// comma and perhaps grouped digits. Only 1,234 is ambiguous; 1.234 has a point.
func ParseNumber(s string, opts Options) (float64, error) {
	mark, err := opts.decimalMark()
	if err != nil {
		return 0, err
	}
	return parseNumber(s, mark, true)
}

// parseNumber reads s with the given decimal mark, or with either if mark is 0.
// With trustPoint, 1.234 has a decimal point.
func parseNumber(s string, mark byte, trustPoint bool) (float64, error) {
	point, pointOK := readNumber(s, '.')
	comma, commaOK := readNumber(s, ',')
	switch {
	case !pointOK && !commaOK:
		return 0, fmt.Errorf("%s is not a number", input.Quote(s))
	case mark == '.' && !pointOK, mark == ',' && !commaOK:
		return 0, fmt.Errorf("%s does not have the decimal mark %q; write all numbers one way, and check Options.Decimal",
			input.Quote(s), mark)
	case mark == ',', !pointOK:
		return comma, nil
	case mark == '.', !commaOK, point == comma, trustPoint && !strings.Contains(s, ","):
		return point, nil
	}
	return 0, fmt.Errorf("%s could be %v or %v; set Options.Decimal to point or comma",
		input.Quote(s), point, comma)
}

var (
	// These take the decimal mark as '.' and every group mark as ','.
	plainNumber   = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	groupedNumber = regexp.MustCompile(`^[+-]?[1-9](\d{0,2}|\d?(,\d\d)+)(,\d{3})+(\.\d*)?$`)
)

// readNumber reads s with the given decimal mark.
func readNumber(s string, mark byte) (float64, bool) {
	// Most numbers are digits with at most one point, and need none of the slow patterns.
	if whole, part, hasPoint := strings.Cut(s, "."); isDigits(whole) && (!hasPoint || isDigits(part)) {
		const groupDigits = 3
		if !hasPoint || mark == '.' {
			x, err := strconv.ParseFloat(s, 64)
			return x, err == nil
		}
		if len(part) != groupDigits {
			return 0, false
		}
	}
	s = strings.Map(func(r rune) rune {
		switch r {
		case rune(mark):
			return '.'
		case '.', ',', ' ', '\u00a0', '\u202f', '\u2009', '\'', '’', '_':
			return ','
		case '−':
			return '-'
		}
		return r
	}, strings.TrimSpace(s))
	if !plainNumber.MatchString(s) && !groupedNumber.MatchString(s) {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(s, ",", ""), 64)
	return x, err == nil && !math.IsInf(x, 0)
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}
