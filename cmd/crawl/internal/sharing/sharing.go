// Package sharing counts who passed posts to whom in a dataset, and writes that
// as a graph.
package sharing

import (
	"cmp"
	"context"
	"hash/crc32"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/report/sheet"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/graph/edgelist"
	"github.com/tapdip/tapdip/internal/input/formula"
	"github.com/tapdip/tapdip/internal/postid/aturi"
)

// A Graph has an arc from each user to those who retweeted what it posted or passed on.
type Graph struct {
	Counts
	arcs []arc // in order of source, then target
}

type arc struct {
	source, target string
	weight         int // how many retweets
}

// Counts say what became of the retweets. Each is in ViaParent, in ViaAuthor, or skipped.
type Counts struct {
	Nodes    int `json:"nodes"`
	Arcs     int `json:"arcs"`
	Retweets int `json:"retweets"`
	// ViaParent came from the user of their parent, and ViaAuthor from the
	// original's author. UnknownParents of the latter name a parent whose user is not known.
	ViaParent      int     `json:"via_parent"`
	ViaAuthor      int     `json:"via_author"`
	UnknownParents int     `json:"unknown_parents"`
	Skipped        Skipped `json:"skipped"`
}

// Skipped counts the retweets that gave no arc, by reason.
type Skipped struct {
	NoUser   int `json:"no_user"`
	NoSource int `json:"no_source"` // neither the parent's user nor the author is known
	Self     int `json:"self"`
	Repeated int `json:"repeated"` // it was counted under another topic
	BadID    int `json:"bad_id"`   // an id cannot stand in a graph file
}

// Count reads every stored retweet of src, watched or not.
func Count(ctx context.Context, src data.RowSource) (*Graph, error) {
	c := counter{nodes: map[string]int32{}, weights: map[[2]int32]int{}, counted: map[retweetKey]struct{}{}}
	for i := range src.Topics() {
		rows, err := src.Retweets(ctx, i)
		if err != nil {
			return nil, err
		}
		c.addTopic(rows)
	}
	return c.graph(), nil
}

// A counter is a graph in the making, whose users are numbered as they come.
type counter struct {
	Counts
	nodes   map[string]int32
	ids     []string
	weights map[[2]int32]int // by source and target
	counted map[retweetKey]struct{}
}

// A retweetKey tells a retweet that two topics share. The ID alone cannot, as a
// table may number each topic's rows from 1. A checksum of it saves memory, and
// has only to tell apart what one user did at one time.
type retweetKey struct {
	user       int32
	idChecksum uint32
	time       int64
}

func (c *counter) addTopic(rows []data.Retweet) {
	userOf := map[string]string{} // by retweet ID
	for _, r := range rows {
		if r.ID != "" {
			userOf[r.ID] = r.UserID
		}
	}
	for _, r := range rows {
		// Bluesky's IDs name their accounts. That serves for rows that were stored
		// with no users, and for parents that are not stored at all.
		r.UserID = cmp.Or(r.UserID, aturi.Account(r.ID))
		r.AuthorID = cmp.Or(r.AuthorID, aturi.Account(r.OriginalID))
		if r.ParentID == r.OriginalID {
			r.ParentID = "" // it came from the author, and through no retweet
		}
		c.add(r, cmp.Or(userOf[r.ParentID], aturi.Account(r.ParentID)))
	}
}

func (c *counter) add(r data.Retweet, parentUser string) {
	c.Retweets++
	source := cmp.Or(parentUser, r.AuthorID)
	switch {
	case r.UserID == "":
		c.Skipped.NoUser++
	case source == "":
		c.Skipped.NoSource++
	case source == r.UserID:
		c.Skipped.Self++
	case !edgelist.CanHold(source) || !edgelist.CanHold(r.UserID):
		c.Skipped.BadID++
	case !c.markCounted(r):
		c.Skipped.Repeated++
	default:
		c.weights[[2]int32{c.node(source), c.node(r.UserID)}]++
		if parentUser != "" {
			c.ViaParent++
			break
		}
		c.ViaAuthor++
		if r.ParentID != "" {
			c.UnknownParents++
		}
	}
}

// markCounted reports whether a retweet is new. One without an ID always is.
func (c *counter) markCounted(r data.Retweet) bool {
	if r.ID == "" {
		return true
	}
	key := retweetKey{user: c.node(r.UserID), idChecksum: crc32.ChecksumIEEE([]byte(r.ID)), time: r.Time}
	_, seen := c.counted[key]
	c.counted[key] = struct{}{}
	return !seen
}

func (c *counter) node(id string) int32 {
	node, known := c.nodes[id]
	if !known {
		id = strings.Clone(id) // it may share its bytes with all of its topic
		node = int32(len(c.ids))
		c.nodes[id] = node
		c.ids = append(c.ids, id)
	}
	return node
}

func (c *counter) graph() *Graph {
	g := &Graph{Counts: c.Counts, arcs: make([]arc, 0, len(c.weights))}
	g.Nodes, g.Arcs = len(c.ids), len(c.weights)
	for ends, weight := range c.weights {
		g.arcs = append(g.arcs, arc{source: c.ids[ends[0]], target: c.ids[ends[1]], weight: weight})
	}
	slices.SortFunc(g.arcs, func(a, b arc) int {
		return cmp.Or(strings.Compare(a.source, b.source), strings.Compare(a.target, b.target))
	})
	return g
}

// Write writes the arcs as CSV.
func (g *Graph) Write(w io.Writer) error {
	rows := make([][]sheet.Cell, len(g.arcs))
	for i, a := range g.arcs {
		rows[i] = []sheet.Cell{idCell(a.source), idCell(a.target), sheet.Int(a.weight)}
	}
	return sheet.Write(w, edgelist.GuardedHeader, rows)
}

// idCell quotes an id unless it is a plain number, which the graph reader reads fastest.
func idCell(id string) sheet.Cell {
	if n, err := strconv.ParseInt(id, 10, 64); err == nil && n >= 0 && strconv.FormatInt(n, 10) == id {
		return sheet.Int(n)
	}
	return sheet.Text(formula.Guard(id))
}
