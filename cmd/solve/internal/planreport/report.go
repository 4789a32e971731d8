package planreport

import (
	"bytes"
	"cmp"
	"context"
	_ "embed" // for the page
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/words"
)

var (
	//go:embed report.html
	body string
	//go:embed player.js
	player string
)

// page is parsed only by a run that writes it.
var page = sync.OnceValue(func() report.Template[view] {
	return report.New[view](body, template.FuncMap{
		"nodes": nodes, "atLeast": atLeast, "money": money, "groupGoal": groupGoal, "name": name,
		"estimate": estimateCell, "share": shareCell, "percentDown": percentDown,
	})
})

// view is what the page shows.
type view struct {
	Result
	Timeline, Reach, Search *figure.Figure
	Network                 *networkView

	Seeds    excerpt[seedRow]
	Groups   excerpt[dip.GroupSpread]
	Warnings excerpt[string]
}

// excerpt is the first rows of a list.
type excerpt[T any] struct {
	Rows    []T
	Omitted int
}

func first[T any](rows []T, count int) excerpt[T] {
	return excerpt[T]{Rows: rows[:min(len(rows), count)], Omitted: max(len(rows)-count, 0)}
}

// name fits a user's id or name into a cell.
func name(id string) string {
	const columns = 64
	return figure.Label(words.Visible(id), columns)
}

// Files returns the report and its figures, the tables of seeds and of nodes, and the
// file for Gephi. Writing the larger ones stops when ctx ends.
func (r Result) Files(ctx context.Context) (files []atomicfile.File, err error) {
	add := func(name string, write func(io.Writer) error) {
		files = append(files, atomicfile.File{Name: name, Write: write})
	}
	v := view{Result: r}
	if v.Timeline, err = r.timeline(); err != nil {
		return nil, err
	}
	if v.Reach, err = r.reach(); err != nil {
		return nil, err
	}
	if v.Search, err = r.search(); err != nil {
		return nil, err
	}
	for _, f := range []*figure.Figure{v.Timeline, v.Reach, v.Search} {
		if f != nil {
			files = append(files, f.File())
		}
	}
	if e := r.Score.Explanation; e != nil {
		add(NodesFile, func(w io.Writer) error { return writeNodes(ctx, w, e) })
	}
	if r.Map != nil {
		gephi := r.Map.Excerpt()
		v.Network = r.networkView(gephi)
		files = append(files, v.Network.Figure.File())
		add(GEXFFile, func(w io.Writer) error { return gephi.WriteGEXF(w, r.Score.Explanation.Seeds, r.Synthetic) })
	}
	if r.Plan != nil {
		add("seeds.txt", r.writeIDs)
	}
	rows := r.seedRows()
	add(SeedsFile, func(w io.Writer) error { return r.writeSeeds(w, rows) })
	add("report.html", func(w io.Writer) error { return v.writePage(w, rows) })
	return files, nil
}

func (r Result) writeIDs(w io.Writer) error {
	if len(r.Score.Seeds) == 0 {
		return nil
	}
	_, err := io.WriteString(w, strings.Join(r.Score.Seeds, "\n")+"\n")
	return err
}

// The page's tables have up to mostRows, and fewer if that keeps it within mostPageBytes.
const (
	mostRows      = 2000
	mostPageBytes = 2_000_000
)

func (v view) writePage(w io.Writer, seeds []seedRow) error {
	p := report.Page{
		Title: "Simulated campaign", Subtitle: DescribeGraph(v.Score.Graph), Synthetic: v.Synthetic, Version: v.Version,
	}
	if v.Plan != nil {
		p.Title = "Seeding plan"
	}
	if v.Network != nil {
		p.Script = player
	}
	var out bytes.Buffer
	for rows := mostRows; rows > 0 && (out.Len() == 0 || out.Len() > mostPageBytes); rows /= 2 {
		v.Seeds, v.Groups, v.Warnings = first(seeds, rows), weakest(v.Score.Groups, rows), first(v.Score.Warnings, rows)
		out.Reset()
		if err := page().Write(&out, p, v); err != nil {
			return err
		}
	}
	_, err := out.WriteTo(w)
	return err
}

// weakest returns all groups in their order, or if they are too many, those with the least share of their goals.
func weakest(groups []dip.GroupSpread, count int) excerpt[dip.GroupSpread] {
	if len(groups) > count {
		share := func(g dip.GroupSpread) float64 { return g.Spread.Mean / exact(g.Goal, g.GoalValue) }
		groups = slices.Clone(groups)
		slices.SortStableFunc(groups, func(a, b dip.GroupSpread) int { return cmp.Compare(share(a), share(b)) })
	}
	return first(groups, count)
}
