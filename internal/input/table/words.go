package table

import (
	"slices"
	"strings"
)

// months holds the names in English, German, French, Spanish, Portuguese and Italian.
var months = [12]string{
	"january januar janvier enero janeiro gennaio",
	"february februar février febrero fevereiro febbraio",
	"march märz mrz mars marzo março",
	"april avril abril aprile",
	"may mai mayo maio maggio",
	"june juni juin junio junho giugno",
	"july juli juillet julio julho luglio",
	"august août agosto",
	"september septembre septiembre setembro settembre",
	"october oktober octobre octubre outubro ottobre",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dezembro dicembre",
}

// monthNames maps each name, and each beginning of three or more letters that
// only one month has, to its month. Other beginnings map to 0.
var monthNames = func() map[string]int {
	names := map[string]int{}
	for m, list := range months {
		for name := range strings.FieldsSeq(list) {
			for n := 3; n <= len(name); n++ {
				if other, taken := names[name[:n]]; taken && other != m+1 {
					names[name[:n]] = 0
				} else {
					names[name[:n]] = m + 1
				}
			}
		}
	}
	return names
}()

// fillers are the words around a time that add nothing to it.
var fillers = strings.Fields(`t at of de st nd rd th um uhr mon tue tues wed thu thur thurs fri sat sun
	monday tuesday wednesday thursday friday saturday sunday`)

// takeWord takes in a month, a zone, or a word that says nothing.
func (s *stamp) takeWord(word string) bool {
	const longestZone = 5
	switch month := monthNames[word]; {
	case slices.Contains(fillers, word):
	case month != 0 && s.month == 0:
		s.month = month
	case s.unit != Day && s.zone == "" && len(word) <= longestZone:
		s.zone = word
	default:
		return false
	}
	return true
}
