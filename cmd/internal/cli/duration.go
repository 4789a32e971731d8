package cli

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// ParseDuration reads a Go duration, or a number of days such as 1.5d.
func ParseDuration(s string) (time.Duration, error) {
	s = strings.ToLower(strings.ReplaceAll(s, " ", ""))
	if days, err := strconv.ParseFloat(strings.TrimSuffix(s, "d"), 64); err == nil && strings.HasSuffix(s, "d") {
		s = strconv.FormatFloat(24*days, 'f', -1, 64) + "h"
	}
	d, err := time.ParseDuration(s)
	if err != nil {
		return 0, errors.New("want a time with its unit, such as 5m, 72h or 3d")
	}
	return d, nil
}

// DurationVar defines a flag that ParseDuration reads.
func DurationVar(flags *pflag.FlagSet, into *time.Duration, name string, value time.Duration, usage string) {
	*into = value
	flags.Var((*duration)(into), name, usage)
}

type duration time.Duration

func (d *duration) Set(s string) error {
	value, err := ParseDuration(s)
	*d = duration(value)
	return err
}

func (d *duration) String() string { return time.Duration(*d).String() }

func (*duration) Type() string { return "duration" }
