package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// zoneHours holds the abbreviations that have one meaning. CST, IST and BST
// have several.
var zoneHours = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3,
	"hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
	"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}

// resolve returns the moment that s names, in zone if it has none of its own.
func (s *stamp) resolve(zone *time.Location) (time.Time, error) {
	if !isDate(s.year, s.month, s.day) {
		return time.Time{}, errors.New("is not a date of the calendar")
	}
	wall := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC).Add(s.clock)
	if s.hasOffset {
		return wall.Add(-time.Duration(s.offset) * time.Second), nil
	}
	moments := momentsAt(wall, zone)
	if s.zone != "" {
		for _, t := range moments {
			if name, _ := t.Zone(); strings.EqualFold(name, s.zone) {
				return t, nil
			}
		}
		hours, known := zoneHours[s.zone]
		if !known {
			return time.Time{}, ambiguousf("has the zone %s, which is unknown or has several meanings; "+
				"set Options.Timezone to its place, such as America/Chicago", strings.ToUpper(s.zone))
		}
		return wall.Add(-time.Duration(hours) * time.Hour), nil
	}
	if len(moments) != 1 {
		return time.Time{}, fmt.Errorf("%w in %s; add its offset, such as +01:00", ErrClockChange, zone)
	}
	return moments[0], nil
}

// momentsAt returns the moments at which clocks in zone show wall: one as a
// rule, none in spring's skipped hour and two in autumn's repeated one.
func momentsAt(wall time.Time, zone *time.Location) []time.Time {
	var moments []time.Time
	// The offsets of the day before and the day after are the only ones that can apply.
	for _, near := range []time.Duration{-Day, Day} {
		_, offset := wall.Add(near).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		_, actual := t.Zone()
		if actual == offset && !slices.ContainsFunc(moments, t.Equal) {
			moments = append(moments, t)
		}
	}
	return moments
}

// parseOffset reads +9, +09, +0930 or +09:30 as seconds east of UTC.
func parseOffset(text string) (seconds int, ok bool) {
	if len(text) < 2 || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	hh, mm, cut := strings.Cut(text[1:], ":")
	switch {
	case !cut && len(hh) > 2:
		hh, mm = hh[:len(hh)-2], hh[len(hh)-2:]
	case !cut:
		mm = "00"
	}
	hours, minutes := number(hh), number(mm)
	seconds = hours*3600 + minutes*60
	if text[0] == '-' {
		seconds = -seconds
	}
	return seconds, hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60 && len(mm) == 2
}

// Local returns the moment at which clocks in the parser's zone show wall, which
// is given in UTC.
func (p *TimeParser) Local(wall time.Time) (time.Time, error) {
	if p.zone == time.UTC {
		return wall, nil
	}
	s := stampOf(wall)
	t, err := s.resolve(p.zone)
	if err != nil {
		err = fmt.Errorf("%s %w", wall.Format(time.DateTime), err)
	}
	return t.UTC(), err
}
