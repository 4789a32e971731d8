package nodelist

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/dip"
)

// readList reads text as a list of some kind, on a graph whose nodes are 0 to 9, Ann Lee, Bob and name.
func readList(tb testing.TB, kind, text string) (got string, warnings []string, err error) {
	tb.Helper()
	arcs := []dip.Arc{{From: "Ann Lee", To: "Bob"}, {From: "Bob", To: "name"}}
	for i := range 9 {
		arcs = append(arcs, dip.Arc{From: strconv.Itoa(i), To: strconv.Itoa(i + 1)})
	}
	g, err := dip.NewGraph(tb.Context(), arcs, dip.GraphOptions{})
	path := filepath.Join(tb.TempDir(), "f")
	if err == nil {
		err = os.WriteFile(path, []byte(text), 0o600)
	}
	if err != nil {
		tb.Fatal(err)
	}
	var r Reader
	var items []string
	switch kind, column, _ := strings.Cut(kind, ":"); kind {
	case "seeds":
		items, err = r.Seeds(path, g)
	case "costs":
		var all []dip.Candidate
		all, _, err = r.Candidates(path, g)
		for _, c := range all {
			items = append(items, fmt.Sprint(c.ID, "=", c.Cost))
		}
	case "values":
		var values map[string]float64
		values, err = r.Values(path, g)
		items = []string{fmt.Sprint(values)}
	case "groups":
		var groups []dip.Group
		groups, err = r.Groups(GroupSource{Members: path, Column: column, Default: Amount{value: 1}}, g)
		for _, group := range groups {
			items = append(items, fmt.Sprint(group.Name, group.Members))
		}
	}
	return strings.Join(items, "|"), r.Warnings, err
}

func TestListsAsToolsWriteThem(t *testing.T) {
	const gephi = "Id,Label,timeset,modularity_class,team\n0,a,,0,x\n1,b,,1,x\n2,c,,0,y\n3,d,,1,y\n4,e,,0,y\n"
	for _, c := range []struct{ kind, text, want, warning string }{
		{"seeds", "\"\",\"x\"\n\"1\",5\n\"2\",7\n", "5|7", ""},
		{"seeds", "\"x\"\n\"1\" 5\n\"2\" 7\n", "5|7", ""},
		{"seeds", ",0\n0,5\n4,7\n", "5|7", ""},
		{"seeds", ",pagerank\n5,0.3\n2,0.1\n", "5|2", "column 1 was taken for the nodes"},
		{"seeds", "screen_name\nBob\nAnn Lee\n", "Bob|Ann Lee", ""},
		{"seeds", "name\r\nBob \r\n", "name|Bob", ""},
		{"seeds", "Id,Label\n70,Bob\n71,Ann Lee\n", "Bob|Ann Lee", `"Label" was taken for the nodes`},
		{"costs", "who,followers,fee\nAnn Lee,1200,50\nBob,300,0\n", "Ann Lee=50|Bob=0", `"who" was taken`},
		{"costs", "Fees\n\nhandle;fee\nBob;2,5 €\nAnn Lee;1.000,5 €\n", "Bob=2.5|Ann Lee=1000.5", "above it were skipped"},
		{"costs", "node,cost\n1,$50\n2,\"$1,200.50\"\n", "1=50|2=1200.5", ""},
		{"costs", ",cost\n3,5\n4,7\n", "3=5|4=7", ""},
		{"costs", "name,5\nBob,7\n", "name=5|Bob=7", ""},
		{"values", "node,sales\n1,0\n2,2.5\n", "map[1:0 2:2.5]", `"sales" was taken for the value`},
		{"values", ",0\n0,5\n1,7\n", "map[0:5 1:7]", "column 1 was taken"},
		{"groups", "circle0\t1\t2\t3\ncircle1\t4\n", "circle0[1 2 3]|circle1[4]", ""},
		{"groups", "1 2 3 4 5\n6 7\n", "1[1 2 3 4 5]|2[6 7]", ""},
		{"groups", "1 2\n3 2\n4 5\n", "2[1 3]|5[4]", ""},
		{"groups", gephi, "0[0 2 4]|1[1 3]", "did not use"},
		{"groups:Team", gephi, "x[0 1]|y[2 3 4]", "did not use"},
		{"groups", strings.Replace(gephi, "modularity_class", "m", 1), "a[0]|b[1]|c[2]|d[3]|e[4]", "--group-column"},
	} {
		got, warnings, err := readList(t, c.kind, c.text)
		all := strings.Join(warnings, "\n")
		if err != nil || got != c.want || !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
			t.Errorf("%s %q: got %s, %q, %v; want %s, %q", c.kind, c.text, got, warnings, err, c.want, c.warning)
		}
	}
}

func TestListsAreRefusedWithTheTrueCause(t *testing.T) {
	for _, c := range []struct{ kind, text, want string }{
		{"seeds", "Bobb\nAnn Lee\n", `f:1: "Bobb" is not a node`},
		{"seeds", ",degree\n5,3\n2,1\n", "could hold the nodes"},
		{"costs", "handle,fee\nBob,5\nAnn,7\n", `f:3: "Ann" is not a node`},
		{"costs", "node,cost\n1,$5\n2,€5\n", "one currency"},
		{"costs", "node,cost\n1,5k€\n", "not a number"},
		{"costs", "node,cost\n1,-5\n", "0 or more"},
		{"costs", "node,cost\n1,0\n2,\n", "some nodes have a cost"},
		{"values", "1,2\n1,3\n", "listed before"},
		{"groups", "node,a,b\n1,x,y\n", "--group-column"},
		{"groups:team", "node,group\n1,x\n", `no column is called "team"`},
	} {
		if _, _, err := readList(t, c.kind, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %q: got %v, want %q", c.kind, c.text, err, c.want)
		}
	}
}

func FuzzLists(f *testing.F) {
	for i, text := range []string{"\"x\"\n\"1\" 5\n", "t\nname;fee\nBob;$2\n", ",0\n0,5\n", "c 1 2\nd 3\n"} {
		f.Add(uint8(i), text)
	}
	f.Fuzz(func(t *testing.T, i uint8, text string) {
		kind := []string{"seeds", "costs", "values", "groups"}[i%4]
		if got, _, err := readList(t, kind, text); err == nil && got == "" {
			t.Errorf("%s: %q gives neither a list nor an error", kind, text)
		}
	})
}
