package table

import (
	"slices"
	"strings"
	"unicode"
)

// currencyCodes are the usual currencies that are written in letters alone.
var currencyCodes = strings.Fields("USD EUR GBP JPY CNY RMB CHF CAD AUD NZD INR KRW BRL MXN SEK NOK DKK PLN " +
	"kr zł 円 元 원")

// CutCurrency splits an amount such as $50, US$ 50 or 50 EUR. Text with no
// currency in it is returned whole, so that 5k or 2M is never taken for 5 or 2.
func CutCurrency(text string) (number, currency string) {
	const mostBytes = len("US€")
	isSign := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	isPart := func(r rune) bool { return isSign(r) || unicode.IsLetter(r) }
	number = strings.TrimLeftFunc(text, isPart)
	currency = text[:len(text)-len(number)]
	signed := strings.ContainsFunc(currency, isSign) && len(currency) <= mostBytes
	if currency == "" {
		number = strings.TrimRightFunc(text, isPart)
		currency = text[len(number):]
		signed = currency != "" && strings.TrimFunc(currency, isSign) == "" // in 5k€ the letter is a factor
	}
	if !signed && !slices.Contains(currencyCodes, currency) {
		return text, ""
	}
	return strings.TrimSpace(number), currency
}
