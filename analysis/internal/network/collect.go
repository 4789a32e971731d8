package network

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/words"
)

// minTopics is the fewest topics that a fit takes, as its intervals are over topics.
const minTopics = 3

// A collection is all the topics on the graph, with an account of what was read.
type collection struct {
	*degrees
	// topics includes those with no act to explain. To leave out the topics that went
	// no further than their first retweet would keep only the lucky arcs.
	topics  []*topic
	skipped int // topics with no act

	rows findings.RetweetCounts
	// topicsByNode counts the topics in which each node acted, up to manyTopics.
	topicsByNode []uint8
	strangers    int    // ids that are not in the graph
	stranger     string // one of them
	// passes has, for each topic, each arc along which its rows say that a post was passed.
	passes []uint64
	// In the topics that are fitted, missed estimates the acts that fell in unwatched
	// times, and the others count the rows that lack a user or an author.
	missed           float64
	noUser, noAuthor int
}

// manyTopics is as far as [census] needs anything counted.
const manyTopics = 255

// readTopic is what one goroutine hands over of one Log.
type readTopic struct {
	*topic
	rows      findings.RetweetCounts
	strangers []uint64
	stranger  string
	passes    []uint64
	missed    float64
	noAuthor  int
}

func collect(ctx context.Context, g *graph.Graph, logs Logs, o Options) (*collection, error) {
	c := &collection{degrees: newDegrees(g), topicsByNode: make([]uint8, g.Nodes())}
	index := newNodeIndex(&g.Names)
	exposers := make([]exposer, parallel.Threads(o.Threads))
	read := make([]readTopic, logs.Count)
	var done atomic.Int64
	err := parallel.For(ctx, o.Threads, logs.Count, func(worker, i int) error {
		log, err := logs.Read(ctx, i)
		if err != nil {
			return err
		}
		exposers[worker].degrees = c.degrees
		read[i] = readOne(log, index, &exposers[worker])
		o.Progress("finding exposed arcs", done.Add(1), int64(logs.Count))
		return nil
	})
	if err != nil {
		return nil, err
	}

	var strangers []uint64
	for _, r := range read {
		c.rows.Add(r.rows)
		c.passes = append(c.passes, r.passes...)
		c.stranger = cmp.Or(c.stranger, r.stranger)
		strangers = append(strangers, r.strangers...)
		for _, a := range r.acts {
			c.topicsByNode[a.node] = min(c.topicsByNode[a.node], manyTopics-1) + 1
		}
		if len(r.acts) == 0 {
			c.skipped++
			continue
		}
		c.topics = append(c.topics, r.topic)
		c.missed += r.missed
		c.noUser += r.rows.NoUser
		c.noAuthor += r.noAuthor
	}
	c.strangers = len(distinct(strangers))
	return c, c.check()
}

func readOne(log Log, index *nodeIndex, x *exposer) readTopic {
	if len(log.Watched) == 0 {
		return readTopic{topic: &topic{}, rows: findings.RetweetCounts{Unwatched: len(log.Retweets)}}
	}
	r := reader{log: log, index: index}
	t := r.topic()
	x.expose(t)
	return readTopic{
		topic: t, rows: r.rows, strangers: slices.Clone(distinct(r.strangers)), stranger: r.stranger,
		passes: passesInGraph(x.graph, t), missed: missedActs(log, t), noAuthor: r.noAuthor,
	}
}

// distinct sorts keys, and drops the repeats.
func distinct(keys []uint64) []uint64 {
	slices.Sort(keys)
	return slices.Compact(keys)
}

func (c *collection) usersInGraph() (users int) {
	for _, topics := range c.topicsByNode {
		users += int(min(topics, 1))
	}
	return users
}

// check names the cause if the topics cannot support a fit.
func (c *collection) check() error {
	rows := c.rows
	exposed := func(t *topic) bool {
		for v, a := range t.acts {
			if a.explained && len(t.sourcesOf(v)) > 0 {
				return true
			}
		}
		return false
	}
	switch named := rows.FirstActs + rows.Repeats + rows.NotInGraph; {
	case named == 0 && rows.NoUser > 0:
		return fmt.Errorf("none of the %s says who retweeted, so they cannot be placed on a graph; "+
			"import the archive with a user_id column, or leave out Options.Graph", words.Counted(rows.NoUser, "retweet"))
	case named > 0 && rows.NotInGraph == named:
		return fmt.Errorf("none of the retweeters is in the graph: the retweets have ids such as %q, "+
			"and the graph such as %q; both must use the same ids, not handles in one and numbers in the other",
			c.stranger, c.graph.Names.Name(0))
	case grown(c.topics) < minTopics:
		return fmt.Errorf("too few topics for a network fit, whose intervals are over topics: it needs %d with two or more "+
			"watched retweets by users of the graph, and the input has %d; add topics, or leave out Options.Graph",
			minTopics, grown(c.topics))
	case !slices.ContainsFunc(c.topics, exposed):
		return c.unexplained()
	}
	return nil
}

// unexplained is the error for a graph along whose arcs next to nothing was passed.
func (c *collection) unexplained() error {
	if c.runsBackwards() {
		return fmt.Errorf("the graph explains hardly any retweet: %s", c.backwardsWarning())
	}
	return fmt.Errorf("the graph explains hardly any retweet, though %s of the users are in the graph; "+
		"check that an id means the same account in both", words.Count(c.usersInGraph()))
}
