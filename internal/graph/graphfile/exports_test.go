package graphfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph/intake"
)

// The columns before an arc's ends, by their headers, hold no nodes.
func TestLeadingColumns(t *testing.T) {
	const want = "1>2|2>3|3>1"
	checkReadings(t, []reading{
		{text: ",Unnamed: 0.1,Unnamed: 0,a,b\n0,0,0,1,2\n1,1,1,2,3\n2,2,2,3,1\n", want: want},
		{text: "edge_id,created_at,uid,fid\n7,2020-01-01,1,2\n8,2020-01-02,2,3\n9,2020-01-02,3,1\n", want: want},
		{text: "weight,u,v\n2,1,2\n1,2,3\n3,3,1\n", want: want},
		{text: "candidate,rival,votes\n1,2,1\n2,3,3\n3,1,2\n", want: want},
		{text: "p,q,r\n1,2,1\n2,3,3\n3,1,2\n", want: want},
		{text: "screen_name,retweet_screen_name\n2,1\n3,2\n1,3\n", want: want},
	})
}

func TestExportsThatGetAWarning(t *testing.T) {
	lists := intake.Options{Layout: intake.AdjacencyList}
	melted := "Var1,Var2,Freq\n" + lines(100, func(i int) string { return fmt.Sprint(i%10, ",", i/10, ",", i%7/6) })
	checkReadings(t, []reading{
		{text: melted, warning: "every pair of nodes"},
		{text: melted, opts: intake.Options{Prob: intake.Any, Weights: true}},
		{text: lines(30, func(i int) string { return fmt.Sprint(i/2, i/2, 0.5) }), warning: "are the same"},
		{text: lines(60, func(i int) string { return fmt.Sprint(1+i/20, i%23, 7*i%22, 1) }), warning: "node ids too"},
		{text: "0,1\na,b\nb,c\nc,a\n", warning: "if it is a header"},
		{text: "0,1\n1,2\n2,3\n3,4\n", want: "0>1|1>2|2>3|3>4"},
		{text: "s,t\na,\"['b', 'c']\"\nb,\"['c', 'a']\"\n", opts: lists, warning: "if it is a header"},
		{text: "s,['t']\na,\"['b', 's']\"\nb,\"['t', 'a']\"\n", opts: lists, want: "a>b|a>s|b>a|b>t|s>t"},
	})
}

// Weights that stop well short of the largest id are no cause to refuse a tree.
func TestWeightedTreeIsRead(t *testing.T) {
	text := lines(30, func(i int) string {
		weight := 1 + 7*i%20
		for weight == i+1 || weight == i/2 {
			weight++
		}
		return fmt.Sprint(i+1, i/2, weight)
	})
	r, err := read(t.Context(), text, intake.Options{})
	if err != nil || !strings.HasPrefix(spell(t, r), "10>4|11>5|") {
		t.Fatalf("got %+v, %v", r, err)
	}
}
