package main

import (
	"errors"
	"fmt"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/nodelist"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// This file reads what nodes are worth and what seeds may cost.

// parseWorth reads --budget and --other-value, and notes whether there will be values.
func (o *options) parseWorth(p *parser, j *job) {
	if o.budget != "" {
		budget, err := p.money(o.budget)
		if err == nil && budget <= 0 {
			err = errors.New("a budget must be above 0")
		}
		p.fail("budget", o.budget, err)
		j.problem.Budget = budget
		if o.candidates == "" {
			p.refuse("--budget needs --candidates, with a cost for each")
		}
	}
	if o.values != "" {
		j.problem.Values = &dip.Values{Others: 1}
	}
	switch {
	case o.otherValue == "":
	case o.values == "":
		p.refuse("--other-value needs --values, which lists the nodes that are worth something else")
	default:
		others, err := p.money(o.otherValue)
		p.fail("other-value", o.otherValue, err)
		j.problem.Values.Others = others
	}
}

// parseGoal reads a number of nodes or, under --values, a value. It is unset if there is none.
func (o *options) parseGoal(p *parser, flag, text string) nodelist.Amount {
	if o.values == "" || text == "" {
		return p.amount(flag, text)
	}
	a, err := nodelist.ParseValue(text, p.money)
	p.fail(flag, text, err)
	return a
}

// goalOf returns a goal for the whole graph, as one of the two fields of a problem.
func (j *job) goalOf(a nodelist.Amount) (goal int, value float64) {
	nodes := j.graph.Info().Nodes
	if j.problem.Values == nil {
		return a.Of(nodes), 0
	}
	return 0, a.OfValue(nodelist.TotalValue(j.problem.Values, nodes))
}

func (o *options) loadValues(j *job) (err error) {
	values := j.problem.Values
	if values == nil {
		return nil
	}
	if values.ByID, err = j.lists.Values(o.values, j.graph); err != nil {
		return err
	}
	if left := j.graph.Info().Nodes - len(values.ByID); left > 0 && o.otherValue == "" {
		j.lists.Warnings = append(j.lists.Warnings, fmt.Sprintf("%s gives no value to %s, so each is worth 1; "+
			"--other-value 0 counts only those that it lists", o.values, words.Counted(left, "node")))
	}
	return nil
}

func (o *options) loadCandidates(j *job) (err error) {
	if o.candidates == "" {
		return nil
	}
	var priced bool
	j.problem.Candidates, priced, err = j.lists.Candidates(o.candidates, j.graph)
	if err == nil && !priced && o.budget != "" {
		return cli.Usagef("--budget needs costs, and %s has none; add a column of them, or count the seeds with -k",
			o.candidates)
	}
	return err
}
