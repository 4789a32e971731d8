package network

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/words"
)

// An arc's probability is measured by those who saw a post and did nothing. The
// tests here look for the ways in which the data can hide them, or hide who was active.

const (
	// A tenth of the exposure missing moves a probability by as much.
	mostMissing = 0.1
	// From here on it is worth a warning.
	notablyMissing = 0.02
	// mostMissedActs is the share of acts that may have gone unrecorded.
	mostMissedActs = 0.05
	// mostTies is the share of delays that may be too short for the times to order.
	mostTies = 0.1
)

// noProb returns why the probabilities cannot be measured, or "" if they can.
func (c *collection) noProb(m *model) string {
	all := float64(c.rows.FirstActs+c.noUser) + c.missed
	missed, unnamed := c.missed/all, float64(c.noUser)/all
	switch {
	case c.nodeCensus().missing() > mostMissing:
		return "the graph seems to hold only users who took part, so it lacks those who saw a post and did nothing"
	case c.arcCensus().missing() > mostMissing:
		return "the graph seems to be made from these retweets, so it lacks the arcs that passed nothing on"
	case missed+unnamed > mostMissedActs && unnamed > missed:
		return fmt.Sprintf("%.0f%% of the retweets name no user, so who was active is not known", 100*unnamed)
	case missed+unnamed > mostMissedActs:
		return fmt.Sprintf("about %.0f%% of the retweets fell in times that were not watched, "+
			"so who was active is not known", 100*missed)
	case c.tiedShare(m) > mostTies:
		return "the times are too coarse to tell who acted first"
	}
	return ""
}

// A census counts the members of a graph, its nodes or its arcs, by the number of
// topics in which they took part.
type census struct {
	topics             int
	never, once, twice float64
	members, parts     float64 // parts is the sum of those numbers
}

func (s *census) add(topics int) {
	s.parts += float64(topics)
	s.never--
	switch topics {
	case 1:
		s.once++
	case 2:
		s.twice++
	}
}

// missing estimates the share of a new topic's participants that the graph lacks.
//
// Where many took part just once, many must never have done so: Chao's (1987)
// lower bound says how many. They would supply the share once/parts of a new topic
// (Good, 1953). A graph that was built from the participants falls far short of
// the bound. So can a true graph whose topics keep to different communities, but
// then most of it has taken no part.
func (s census) missing() float64 {
	topics := float64(s.topics)
	expected := (topics - 1) / topics * s.once * (s.once - 1) / (2 * (s.twice + 1))
	if s.never >= expected/4 || s.never > s.members/2 {
		return 0
	}
	return s.once / s.parts * (1 - s.never/expected)
}

func (c *collection) nodeCensus() census {
	nodes := float64(c.graph.Nodes())
	s := census{topics: len(c.topics) + c.skipped, members: nodes, never: nodes}
	for _, topics := range c.topicsByNode {
		if topics > 0 {
			s.add(int(topics))
		}
	}
	return s
}

func (c *collection) arcCensus() census {
	arcs := float64(c.graph.Arcs())
	if c.graph.Symmetric {
		arcs /= 2
	}
	s := census{topics: len(c.topics) + c.skipped, members: arcs, never: arcs}
	slices.Sort(c.passes)
	for rest := c.passes; len(rest) > 0; {
		topics := 1
		for topics < len(rest) && rest[topics] == rest[0] {
			topics++
		}
		s.add(topics)
		rest = rest[topics:]
	}
	return s
}

// passesInGraph returns a key for each of the graph's arcs along which the rows say
// that a post went: from the parent, or for want of one from the author. In an
// undirected graph, both ways share a key.
func passesInGraph(g *graph.Graph, t *topic) (keys []uint64) {
	for v, a := range t.acts {
		w := a.parent
		if w == unknownUser {
			w = a.author
		}
		if _, isArc := slices.BinarySearch(t.sourcesOf(v), uint32(w)); w < 0 || !isArc {
			continue
		}
		from, to := t.acts[w].node, a.node
		if g.Symmetric {
			from, to = min(from, to), max(from, to)
		}
		keys = append(keys, uint64(from)<<32|uint64(to))
	}
	return keys
}

// missedActs estimates how many acts a log lacks. Between two watched spans, they
// came as often as at the ends of those spans. Before a crawl began, they were as
// many as the later retweets of posts from that time.
func missedActs(log Log, t *topic) (missed float64) {
	actsBefore := func(at float64) float64 {
		return float64(sort.Search(len(t.acts), func(i int) bool { return t.acts[i].at >= at }))
	}
	for i := 1; i < len(t.watched); i++ {
		left, right := t.watched[i-1], t.watched[i]
		hole := right.from - left.to
		from, to := max(left.from, left.to-hole), min(right.to, right.from+hole)
		beside := actsBefore(left.to) - actsBefore(from) + actsBefore(to) - actsBefore(right.from)
		missed += hole * beside / (to - from - hole)
	}
	for _, row := range log.Retweets {
		if log.Crawled && row.OriginalTime < log.Watched[0].From {
			missed++
		}
	}
	return missed
}

// tiedShare returns the share of the delays in the typical span that end within their own tick.
func (c *collection) tiedShare(m *model) float64 {
	var share mean
	for _, t := range c.topics {
		share.sum += float64(t.explained()) * m.edgeAt(t.tick/2, 0).fired / m.spanEdge.fired
		share.count += float64(t.explained())
	}
	return share.value()
}

// noBetterThanChance reports whether retweeters followed about as few active users
// as nodes taken at random would have. A fit can still credit the graph with some
// of them, since its exposure grows as a topic does.
func (c *collection) noBetterThanChance() bool {
	var followed, byChance float64
	for _, t := range c.topics {
		var activeArcs float64
		for v, a := range t.acts {
			if a.explained {
				followed += float64(len(t.sourcesOf(v)))
				byChance += activeArcs / float64(c.graph.Nodes())
			}
			activeArcs += float64(c.graph.Out.Degree(a.node))
		}
	}
	return followed < 1.1*byChance+3*math.Sqrt(byChance)
}

func (c *collection) directions() (forward, backward float64) {
	for _, t := range c.topics {
		forward += float64(t.forwardOnly)
		backward += float64(t.backwardOnly)
	}
	return forward, backward
}

// runsBackwards reports whether far more retweeters came after a user whom they
// point to than after one who points to them.
func (c *collection) runsBackwards() bool {
	forward, backward := c.directions()
	return backward > 1.5*forward && backward-forward > 3*math.Sqrt(forward+backward)
}

func (c *collection) backwardsWarning() string {
	forward, backward := c.directions()
	return fmt.Sprintf("the arcs seem to run the wrong way: %s retweets fit them only as they are, and %s only if they "+
		"are turned round; an arc u v must mean that u influences v, so a list of followers needs GraphOptions.Reverse",
		words.Count(int(forward)), words.Count(int(backward)))
}

// warnings returns the doubts that the input leaves, whatever was fitted.
func (c *collection) warnings(m *model) (warnings []string) {
	if c.runsBackwards() {
		warnings = append(warnings, c.backwardsWarning())
	}
	warnings = append(warnings, c.rateWarnings(m)...)
	if found := c.usersInGraph(); found < 4*c.strangers {
		warnings = append(warnings, fmt.Sprintf("only %s of the %s users are in the graph (%q is not); "+
			"what the others passed on counts as coming from outside",
			words.Count(found), words.Count(found+c.strangers), c.stranger))
	}
	if missing := c.nodeCensus().missing(); missing > notablyMissing && missing <= mostMissing {
		warnings = append(warnings, fmt.Sprintf("nearly every node of the graph took part in some topic; "+
			"users who never did seem to be left out, and would supply about %.0f%% of a new topic", 100*missing))
	}
	if float64(c.noAuthor) > mostMissedActs*float64(c.rows.FirstActs) {
		warnings = append(warnings, fmt.Sprintf("the author is not named in %s, so what authors passed on is credited "+
			"to other arcs or to the outside, which biases the fit; add an author_id column",
			words.Counted(c.noAuthor, "retweet")))
	}
	return warnings
}
