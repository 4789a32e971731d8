package output

import (
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// estimate writes r with its interval in brackets.
func estimate(e fit.Estimate) string { return words.Number(e.R) + " (" + bounds(e) + ")" }

func topicEstimate(e findings.Estimate) string { return estimate(fit.Estimate(e)) }

func bounds(e fit.Estimate) string { return words.Number(e.Low) + " to " + words.Number(e.High) }

func interval(r fit.Rate) string { return words.Interval(r.Confidence, r.Low, r.High) }

// likelyRange gives the middle 80% of a forecast.
func likelyRange(f *fit.Forecast) string {
	return bounds(fit.Estimate{Low: f.Quantile(0.1), High: f.Quantile(0.9)})
}

var familyNames = map[fit.Family]string{
	fit.LogNormal: "log-normal", fit.Weibull: "Weibull", fit.Gamma: "gamma", fit.Pareto: "Pareto",
}

func familyName(f fit.Family) string { return familyNames[f] }

// pValue does not print 0 for a value that merely underflowed.
func pValue(p float64) string {
	if p < 1e-300 {
		return "<1e-300"
	}
	return words.Number(p)
}

// timeOrDash writes a time that may be missing.
func timeOrDash(t time.Time) string {
	if t.IsZero() {
		return "–"
	}
	return words.Time(t)
}

// translate passes each of the library's messages through withFlags. It never
// returns nil, so that JSON shows an empty list.
func translate(messages []string, withFlags func(string) string) []string {
	translated := make([]string, len(messages))
	for i, message := range messages {
		translated[i] = withFlags(message)
	}
	return translated
}

// plain keeps a name on one line.
func plain(name string) string { return strings.Join(strings.Fields(name), " ") }

// wrap breaks a paragraph into lines for the terminal.
func wrap(text string) string {
	const columns = 90
	var out strings.Builder
	used := 0
	for word := range strings.FieldsSeq(text) {
		n := utf8.RuneCountInString(word)
		switch {
		case used == 0:
		case used+1+n > columns:
			out.WriteByte('\n')
			used = 0
		default:
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += n
	}
	return out.String()
}
