package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/nodelist"
	"github.com/tapdip/tapdip/internal/input/table"
)

// parser reads flags' values, and keeps the first fault with its flag's name.
type parser struct {
	table table.Options
	err   error
}

// keep records err, unless there was a fault before it.
func (p *parser) keep(err error) {
	if p.err == nil {
		p.err = err
	}
}

// fail records what is wrong with a flag's text, if anything is.
func (p *parser) fail(flag, text string, err error) {
	if err != nil {
		p.refuse("--%s %s: %w", flag, text, err)
	}
}

func (p *parser) refuse(format string, args ...any) { p.keep(cli.Usagef(format, args...)) }

func (p *parser) finite(text string) (float64, error) { return table.ParseNumber(text, p.table) }

// money reads a number that may name its currency, as those in a list of costs may.
func (p *parser) money(text string) (float64, error) {
	number, _ := table.CutCurrency(text)
	return p.finite(number)
}

// share reads a number above 0 and below 1, or a percentage; 0 if there is none.
func (p *parser) share(flag, text string) float64 {
	if text == "" {
		return 0
	}
	number, percent := strings.CutSuffix(text, "%")
	value, err := p.finite(number)
	if percent {
		value /= 100
	}
	if err == nil && (value <= 0 || value >= 1) {
		err = errors.New("must be above 0 and below 1")
	}
	p.fail(flag, text, err)
	return value
}

func (p *parser) rate(flag, text string) float64 {
	value, err := p.finite(text)
	if err == nil && value < 1 {
		err = errors.New("r must be at least 1, which means no speed-up")
	}
	p.fail(flag, text, err)
	return value
}

// amount reads N or P%; it is unset if there is none.
func (p *parser) amount(flag, text string) nodelist.Amount {
	if text == "" {
		return nodelist.Amount{}
	}
	a, err := nodelist.ParseAmount(text, p.finite)
	p.fail(flag, text, err)
	return a
}

// stage is a dip.Stage whose threshold may be a percentage.
type stage struct {
	active nodelist.Amount
	rate   float64
}

func (p *parser) stages(text string) (all []stage) {
	for item := range strings.SplitSeq(text, ",") {
		active, rate, ok := strings.Cut(strings.TrimSpace(item), ":")
		if !ok || active == "" {
			p.fail("stages", text, errors.New("write each stage as ACTIVE:RATE, such as 100:2,500:4"))
		}
		all = append(all, stage{active: p.amount("stages", active), rate: p.rate("stages", rate)})
	}
	return all
}

// maxListed bounds a list, and maxSettings a sweep.
const (
	maxListed   = 1000
	maxSettings = 100_000
)

// list splits "a,b,c", and spells out each range FROM:TO:STEP.
func (p *parser) list(flag, text string) (items []string) {
	for item := range strings.SplitSeq(text, ",") {
		parts := strings.Split(strings.TrimSpace(item), ":")
		if len(parts) == 1 && parts[0] != "" {
			items = append(items, parts[0])
			continue
		}
		spelt, err := p.spellRange(parts)
		p.fail(flag, text, err)
		items = append(items, spelt...)
	}
	return items
}

func (p *parser) spellRange(parts []string) (items []string, err error) {
	var numbers [3]float64
	if len(parts) != len(numbers) {
		return nil, errors.New("write a list as 1,2,4 and a range as FROM:TO:STEP")
	}
	unit := ""
	if strings.HasSuffix(parts[0], "%") || strings.HasSuffix(parts[1], "%") {
		unit = "%"
	}
	for i, part := range parts {
		if numbers[i], err = p.finite(strings.TrimSuffix(part, unit)); err != nil {
			return nil, err
		}
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
	steps := math.Floor((to-from)/step + 1e-9) // rounding must not lose the last step
	if !(step > 0 && steps >= 0 && steps < maxListed) {
		return nil, fmt.Errorf("a range must rise by a positive step, in at most %d steps", maxListed)
	}
	for i := range int(steps) + 1 {
		items = append(items, strconv.FormatFloat(from+float64(i)*step, 'g', 12, 64)+unit)
	}
	return items, nil
}
