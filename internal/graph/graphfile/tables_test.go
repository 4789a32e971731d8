package graphfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph/intake"
)

func TestColumnsAndDirection(t *testing.T) {
	const path, back = "a>b|b>c", "b>a|c>b"
	checkReadings(t, []reading{
		{text: "follower,followee\na,b\nb,c\n", want: back},
		{text: "followee_id,follower_id\na,b\nb,c\n", want: path},
		{text: "user,follower\na,b\nb,c\n", want: path},
		{text: "id,user_id,following_id\n1,a,b\n2,b,c\n", want: back},
		{text: "following,followed\na,b\nb,c\n", want: back},
		{text: "# retweeter author\na b\nb c\n", want: back},
		{text: "user,friend,following\na,b,7\nb,c,9\n", want: path},
		{text: "follower,followee\na,b\nb,c\n", opts: intake.Options{Source: "Follower"}, want: path},
		{text: "x,y,z\n1,b,a\n2,c,b\n", opts: intake.Options{Source: "z", Target: "2"}, want: path},
		{text: "who,whom\nb,a\nc,b\n", opts: intake.Options{Source: "whom"}, want: path},
		{text: "a follows b\nb follows c\n", want: back},
		{text: "a -> b\nc <- b\n", want: path},
		{text: "a\tpp\tb\nb\tpd\tc\n", want: path},
		{text: "Source,Target,Type\na,b,Undirected\nb,c,Directed\n", want: "a>b|b>a|b>c"},
		{text: "from,to,directed\na,b,false\nb,c,false\n", want: "a>b|b>a|b>c|c>b"},
		{text: "\"who\" \"whom\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", want: path},
		{text: "id,user,friend\n0,1,2\n1,2,3\n", want: "1>2|2>3"},
		{text: "date,user1,user2\n2020-01-01,a,b\n2020-01-01,b,c\n", want: path},
		{text: "user_id,user_name,friend_id,friend_name\n1,a,2,b\n2,b,3,c\n", want: "1>2|2>3"},
		{text: "id,parent,weight\n1,0,1\n2,0,2\n3,1,1\n", want: "1>0|2>0|3>1"},
		{text: ",,source,target\n,,a,b\n,,b,c\n", want: path},
		{text: "| a | b |\n| b | c |\n", want: path},
		{text: "7,a,b\n8,b,c\n9,a,c\n", want: "a>b|a>c|b>c"},
		{text: ",,Looks\nVertex 1,Vertex 2,Relationship\na,b,Mentions\nb,c,Tweet\n", want: path, warning: "Reverse"},
		{text: "a,b,{'retweet': 1, 'reply': 0, 'quote': 0, 'mention': 0}\n", want: "b>a", warning: "Reverse"},
	})
}

func TestNumbers(t *testing.T) {
	const want = "a>b=0.5|b>c=0.25"
	named := func(name string) intake.Options { return intake.Options{Prob: name} }
	checkReadings(t, []reading{
		{text: "source,target,prob\na,b,50%\nb,c,25 %\n", opts: withProb, want: want},
		{text: "source,target,prob (%)\na,b,50\nb,c,25\n", opts: withProb, want: want},
		{text: "Id,Source,Target,Weight,Other\n0,a,b,.5,0\n1,b,c,.25,0\n", opts: withProb, want: want},
		{text: "Source,Target,Type,Id,Weight\na,b,Directed,0,.5\nb,c,Directed,1,.25\n", opts: withProb, want: want},
		{text: "source,target,sentiment\na,b,.5\nb,c,.25\n", opts: withProb, want: want},
		{text: "source,target,count,p\na,b,7,.5\nb,c,1,.25\n", opts: withProb, want: want},
		{text: "source,target,w,p\na,b,.5,1\nb,c,.25,1\n", opts: withProb, want: want, warning: `not from the column "p"`},
		{text: ",source,target,p,q\n0,a,b,.5,0\n1,b,c,.25,0\n", opts: named("4"), want: want},
		{text: "p,source,target\n.5,a,b\n.25,b,c\n", opts: named("3"), want: want},
		{text: "source,target,p,My Q\na,b,0,.5\nb,c,0,.25\n", opts: named("my_q"), want: want},
		{text: "a b {'x': 'y, {z}: \"', 'weight': 0.5}\nb c {'weight': np.float64(0.25), 'l': [1, 2]}\n",
			opts: withProb, want: want},
		{text: "a,b,{\"p\": 0.5, \"q\": 1}\nb,c,{\"q\": 1, \"p\": 0.25}\n", opts: named("p"), want: want},
		{text: "u,v,data\na,b,\"{'p': 0.5, 'q': 1}\"\nb,c,\"{'p': 0.25}\"\n", opts: withProb, want: want},
		{text: "source,target,time,count\na,b,1600000000,3\n", opts: intake.Options{Prob: intake.Any, Weights: true},
			want: "a>b=3"},
	})
	checkRefusals(t, []reading{
		{text: "source,target,weight\na,b,3\n", opts: withProb, want: "set GraphOptions.Weights"},
		{text: "source,target,weight\na,b,-3\n", opts: intake.Options{Prob: intake.Any, Weights: true}, want: "not negative"},
		{text: "source,target,p\na,b,1\n", opts: named("q"), want: `no column "q"; the columns found are "source"`},
		{text: "source,target,p\na,b,1\n", opts: named("target"), want: "holds nodes"},
		{text: "source,target,p,P\na,b,1,1\n", opts: named("p_"), want: "two columns are called"},
		{text: "a b {'p': 1}\nb c {}\n", opts: withProb, want: "f:2: the arc has no probability"},
		{text: "x,y,z\na,b,c\n", opts: intake.Options{Source: "x"}, want: "several columns"},
	})
}

func TestOtherLayouts(t *testing.T) {
	const want, weighted = "a>b|a>c|b>c|c>a|c>b|d", "a>b=0.5|b>c=1|c>a=0.25"
	const lone = "%%MatrixMarket matrix coordinate pattern general\n4 4 1\n1 3\n"
	checkReadings(t, []reading{
		{text: "a b c\nb c\nc a b\nd\n", want: want},
		{text: "a\tb,c\nb\tc\nc\ta,b\nd\t\n", want: want},
		{text: "a: b c\nb: c\nc: a b\nd:\n", want: want},
		{text: "node,to\na,\"['b', 'c']\"\nb,['c']\nc,\"['a', 'b']\"\nd,[]\n", want: want},
		{text: "user,following\na,c\nb,a;c\nc,a;b\nd,\n", want: want},
		{text: "a pp b c\nb pp c\nc pp a b\nd\n", want: want},
		{text: "#x.py\n# GMT Sun Dec 20\n# \na b\nb\n", want: "a>b"},
		{text: "1 2 3\n2 3 1\n", opts: intake.Options{Layout: intake.AdjacencyList}, want: "1>2|1>3|2>1|2>3"},
		{text: ";a;b;c\na;0;0,5;0\nc;0,25;0;0\nb;0;0;1\n", opts: withProb, want: weighted},
		{text: "a b c\na 0 .5 0\nb 0 0 1\nc .25 0 0\n", opts: withProb, want: weighted},
		{text: "a,b,c\n0,.5,0\n0,0,1\n.25,0,0\n", opts: withProb, want: weighted},
		{text: "Ties\n,a,b,c,\na,0,.5,0,\nb,0,0,1,\nc,.25,0,0,\n", opts: withProb, want: weighted},
		{text: "0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n", want: "0>1|1>2|3"},
		{text: "\"\",\"X1\",\"X2\"\n\"1\",0,1\n\"2\",0,0\n", want: "1>2"},
		{text: "1 2 5\n2 3 1\n3 1 2\n", want: "1>2|2>3|3>1"},
		{text: "# 2023\n1 2\n# 2024\n2 3\n", want: "1>2|2>3"},
		{text: lone, want: "1>3|2|4"},
		{text: "# Nodes: 4 Edges: 1\n0 2\n", want: "0>2|1|3"},
		{text: "# Nodes: 4 Edges: 1\n0 20\n", want: "0>20", warning: "2 nodes in no arc"},
		{text: "4,3,u,graph\n1,2\n2,3\n3,4\n", opts: intake.Options{Header: "yes"}, want: "1>2|2>3|3>4"},
	})
	checkRefusals(t, []reading{
		{text: lines(20, func(i int) string { return fmt.Sprint(i, (i+1)%20, (i+5)%20) }), want: "adjacency list"},
		{text: "1 1 2 3 4 4\n2 3 4 1 2 3\n", want: "transposed"},
		{text: "# a\nb 0.5\nc 1\n# b\nc 1\n# c\n", want: "LGL"},
		{text: lines(60, func(i int) string { return fmt.Sprint("# ", i, "\n", 1000+i, " 2") }), want: "LGL"},
		{text: "nodedef>name VARCHAR\na\n", want: "GDF"},
		{text: "(1, 2)\n(2, 3)\n", want: "printed pairs"},
		{text: "a 1\nb {}\nb 0\n", want: "multiline adjacency list"},
		{text: "Ann Lee Bob Ray {}\n", want: "ids hold spaces"},
		{text: "Ann Lee Bob Ray\nBob Ray Cy Wu\nCy Wu Ann Lee\nAnn Lee Cy Wu\n", want: "if ids hold spaces"},
		{text: ",w,x,y,z,q\na,0,1,0,0,0\nb,0,0,1,0,0\nc,0,0,0,0,1\n", want: "adjacency matrix"},
		{text: ",a,b,c,d,e\na,0,1,0,0,0\nb,0,0,1,0,0\n", want: "is it cut off"},
		{text: "a,b,c,d,\n0,1,0,0,a\n0,0,1,0,b\n0,0,0,1,c\n1,0,0,0,d\n", want: "adjacency matrix"},
		{text: "id,user,friend\n0,1,2\n1,2,3\nTotal,3,5\n", want: "f:4: this is a row of totals"},
		{text: "source,target\n", want: "no arcs"},
		{text: "4,3,u,graph\n1,2\n2,3\n3,4\n", want: "Header to yes"},
		{text: "#a,#b,{'weight': 2}\n", want: "skipped as comments (1, first on line 1)"},
		{text: "from,to\n99999,1e+05\n", want: "f:2: the id 1e+05 was rounded"},
		{text: strings.Replace(lone, "4 4", "900000000 900000000", 1), want: "f:2: the number of nodes"},
	})
}

func TestSignsOfAMisreading(t *testing.T) {
	each := func(format string, values func(i int) []any) string {
		return lines(30, func(i int) string { return fmt.Sprintf(format, values(i)...) })
	}
	cases := []reading{
		{text: each("fan%d star", func(i int) []any { return []any{i} }), warning: "is constant"},
		{text: each("%d %d", func(i int) []any { return []any{i, i % 2} }), warning: "never repeats"},
		{text: each("%d,name%d", func(i int) []any { return []any{i / 2, i % 7} }), warning: "share no id"},
		{text: each("t%d u%d", func(i int) []any { return []any{i, i} }), warning: "no node is in two arcs"},
		{text: each("%d %d %d", func(i int) []any { return []any{9000 + i/2, i % 17, i % 19} }), warning: "node ids too"},
		{text: each("n%d n%d n%d", func(i int) []any { return []any{i % 9, i % 7, i % 5} }), warning: "node ids too"},
		{text: each("%d\t%d;%d", func(i int) []any { return []any{i % 9, i % 7, i % 5} }), warning: "holds lists"},
		{text: each("0.%d1 n%d n%d", func(i int) []any { return []any{i % 9, i % 7, i % 5} }), warning: "holds fractions"},
		{text: "1 2\n2E+00 3\n", warning: "read as two nodes"},
		{text: "#a b\nb c\nc d\n", warning: "skipped as comments"},
		{text: "bob,@cy\ncy,@bob\n", warning: "read as two nodes"},
	}
	for _, missing := range []string{"NA", "nan", "None", "NULL", `\N`} {
		cases = append(cases, reading{text: "a,b\nb," + missing + "\n", warning: "missing value"})
	}
	checkReadings(t, cases)
}

// Sound lists of arcs are read as they are, with no warning, whatever their shape and their other columns.
func TestNoFalseAlarms(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 1))
	shapes := []func(i, n int) (from, to int){
		func(_, n int) (int, int) { return rng.IntN(n / 3), rng.IntN(n / 3) },
		func(i, _ int) (int, int) { return 0, i + 1 },                 // a star
		func(i, _ int) (int, int) { return i, i + 1 },                 // a path
		func(i, _ int) (int, int) { return rng.IntN(i + 1), i + 1 },   // a tree, downwards
		func(i, _ int) (int, int) { return i + 1, rng.IntN(i + 1) },   // and upwards
		func(i, n int) (int, int) { return i / 3, n + rng.IntN(n/2) }, // bipartite
	}
	extras := []func() string{
		func() string { return "" },
		func() string { return fmt.Sprint(" ", rng.Float32()) },
		func() string { return fmt.Sprint(" ", 1+rng.IntN(10)) },
		func() string { return fmt.Sprint(" ", 1+rng.IntN(5), " ", 1_600_000_000+rng.IntN(1e6)) },
		func() string { return []string{" friend", " work"}[rng.IntN(2)] },
		func() string { return fmt.Sprint(" 0 0 ", rng.IntN(2), " 0 0") },
	}
	// In a small tree, every rating is also an id.
	readings := []reading{{text: lines(18, func(i int) string { return fmt.Sprint(i+1, i/2, 1+3*i%10) })}}
	for _, n := range []int{15, 60, 400} {
		for _, shape := range shapes {
			for _, extra := range extras {
				prefix := []string{"", "n"}[rng.IntN(2)]
				var arcs []string
				text := lines(n, func(i int) string {
					from, to := shape(i, n)
					if from == to {
						to++
					}
					arcs = append(arcs, fmt.Sprint(prefix, from, ">", prefix, to))
					return fmt.Sprint(prefix, from, " ", prefix, to, extra())
				})
				slices.Sort(arcs)
				readings = append(readings, reading{text: text, want: strings.Join(slices.Compact(arcs), "|")})
			}
		}
	}
	checkReadings(t, readings)
}
