package standin

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An invalid is a parameter that the service rejects.
type invalid struct{ parameter, reason string }

func invalidf(parameter, format string, args ...any) *invalid {
	return &invalid{parameter: parameter, reason: fmt.Sprintf(format, args...)}
}

// only rejects the parameters that are not listed, or are repeated.
func (e *exchange) only(known ...string) *invalid {
	for _, name := range slices.Sorted(maps.Keys(e.query)) {
		if !slices.Contains(known, name) || len(e.query[name]) > 1 {
			return invalidf(name, "The query parameter [%s] is not one of %v", name, known)
		}
	}
	return nil
}

// number reads a whole parameter from least to most.
func (e *exchange) number(name string, fallback, least, most int) (int, *invalid) {
	if !e.query.Has(name) {
		return fallback, nil
	}
	n, err := strconv.Atoi(e.query.Get(name))
	if err != nil || n < least || n > most {
		return 0, invalidf(name, "The `%s` query parameter value [%s] is not between %d and %d",
			name, e.query.Get(name), least, most)
	}
	return n, nil
}

// page returns the posts that follow a token, newest first, and the next token,
// with the paging faults. A token works only for the scope that it came from:
// it holds the scope's checksum, the ID to go on before, and a serial number.
func (e *exchange) page(posts []*Post, parameter, scope string, size int) (page []*Post, next string, bad *invalid) {
	sum := crc32.ChecksumIEEE([]byte(scope))
	token, before, serial := e.query.Get(parameter), int64(math.MaxInt64), 0
	if token != "" {
		var got uint32
		_, err := fmt.Sscanf(token, "%xz%xz%x", &got, &before, &serial)
		if err != nil || got != sum || e.fault == ExpiredToken {
			return nil, "", invalidf(parameter, "Invalid '%s':'%s'", parameter, token)
		}
	}
	switch e.fault {
	case EmptyPage:
		size = 0
	case ShortPage:
		size = 1
	}
	page, more := newestFirst(posts, before, size)
	if len(page) > 0 {
		before = page[len(page)-1].ID
	}
	if more || e.fault == EmptyPage {
		next = fmt.Sprintf("%xz%xz%x", sum, before, serial+1)
	}
	if e.fault == RepeatedToken && token != "" {
		next = token
	}
	return page, next, nil
}

// among rejects a list of values unless all are known.
func (e *exchange) among(parameter string, known ...string) *invalid {
	for value := range strings.SplitSeq(e.query.Get(parameter), ",") {
		if e.query.Has(parameter) && !slices.Contains(known, value) {
			return invalidf(parameter, "The `%s` query parameter value [%s] is not one of %v", parameter, value, known)
		}
	}
	return nil
}
