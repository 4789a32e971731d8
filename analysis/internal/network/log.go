package network

import (
	"cmp"
	"hash/fnv"
	"math"
	"slices"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/findings"
)

// A Log is what was recorded of one topic. Its times are in milliseconds since
// the Unix epoch.
type Log struct {
	Name     string
	Retweets []data.Retweet
	// Watched lists, in order and apart, when a retweet would have been recorded.
	// Earlier retweets still show who was active.
	Watched []Span
	// Start is the earliest time from which the topic's age may be counted.
	Start int64
	// Tick is the unit down to which the times were rounded.
	Tick int64

	HasTrend bool
	Trend    int64
	// Crawled says that nothing was recorded before the first watched span.
	Crawled bool
}

// Earliest is the Start of a Log that has no window.
const Earliest = math.MinInt64

// Floor rounds a time down to a whole tick, also before 1970, so that finer and coarser ones mix without bias.
func Floor(ms, tick int64) int64 { return ms - (ms%tick+tick)%tick }

func (l *Log) floor(ms int64) int64 { return Floor(ms, l.Tick) }

// A Span is the time from From up to, but not including, To.
type Span struct{ From, To int64 }

const msPerHour = 3_600_000

// A topic is a Log on the graph. Its times are in hours from the trend. Without
// a trend they are from the end of the watching, so that all lie before it.
type topic struct {
	name    string
	acts    []act // in order of time
	watched []span
	began   float64
	tick    float64
	// hasTrend is false both if the topic never trended and if nobody knows when.
	hasTrend bool
	// byParent says that an act's parent, where known, stands in for all the arcs into it.
	byParent bool
	exposure
}

type span struct{ from, to float64 }

// sides cuts s at the trend. A side that s lacks ends before it starts.
func (s span) sides() [2]span {
	return [2]span{before: {s.from, min(s.to, 0)}, after: {max(s.from, 0), s.to}}
}

func (s span) hours() float64 { return max(s.to-s.from, 0) }

// An act is a user's first post or retweet in a topic.
type act struct {
	at float64
	// known is when the log first shows the act. A post shows only with its first
	// retweet, so counting its arcs from any earlier would count only lucky ones.
	known float64
	node  uint32
	// parent is the index of the act through which this one came, and author that
	// of the act of its post's author.
	parent, author int32
	crowding       float32 // see hidden.go
	isPost         bool
	// explained marks the acts whose time the model must account for: the watched
	// retweets, but for those that bring their author to light.
	explained bool
	// afterTrend is false in the trend's own tick, whose act may have set it off.
	afterTrend bool
}

// What stands in place of an act's index.
const (
	unknownUser = -1
	outsideUser = -2 // the user is known, and is not in the graph
)

func (t *topic) end() float64 { return t.watched[len(t.watched)-1].to }

func (t *topic) isWatched(at float64) bool {
	return slices.ContainsFunc(t.watched, func(s span) bool { return s.from <= at && at < s.to })
}

// A mention is a user's appearing in a row, as its retweeter or its author.
type mention struct {
	at, known int64
	node      uint32
	row       int32
	isAuthor  bool
}

// A reader turns one Log into a topic, and counts what it leaves out.
type reader struct {
	log   Log
	index *nodeIndex
	rows  findings.RetweetCounts
	// strangers holds a hash of each id that is not in the graph, and stranger one such id.
	strangers []uint64
	stranger  string
	// noAuthor counts the rows that do not say who posted.
	noAuthor int
}

func (r *reader) find(id string) (node uint32, found bool) {
	if id == "" {
		return 0, false
	}
	node, found = r.index.find(id)
	if !found {
		hash := fnv.New64a()
		hash.Write([]byte(id))
		r.strangers = append(r.strangers, hash.Sum64())
		r.stranger = cmp.Or(r.stranger, id)
	}
	return node, found
}

// mentions lists the graph's users in the rows, in order of time. Within a tick,
// authors come first, and then the rows keep their order.
func (r *reader) mentions() []mention {
	end := r.log.Watched[len(r.log.Watched)-1].To
	var all []mention
	for i, row := range r.log.Retweets {
		at, posted := r.log.floor(row.Time), r.log.floor(row.OriginalTime)
		switch {
		case at >= end:
			r.rows.Unwatched++
			continue
		case at < posted:
			r.rows.Negative++
			continue
		}
		if row.AuthorID == "" {
			r.noAuthor++
		}
		if node, found := r.find(row.AuthorID); found {
			all = append(all, mention{at: posted, known: at, node: node, row: int32(i), isAuthor: true})
		}
		switch node, found := r.find(row.UserID); {
		case found:
			all = append(all, mention{at: at, known: at, node: node, row: int32(i)})
		case row.UserID == "":
			r.rows.NoUser++
		default:
			r.rows.NotInGraph++
		}
	}
	rank := func(m mention) int {
		if m.isAuthor {
			return 0
		}
		return 1
	}
	slices.SortFunc(all, func(a, b mention) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Or(rank(a)-rank(b), cmp.Compare(a.known, b.known), cmp.Compare(a.row, b.row))
	})
	return all
}

// firstActs keeps each user's first mention. It also returns the mention that
// first showed the user to be active, which for an author may be of a later post.
func (r *reader) firstActs(all []mention, actOf map[uint32]int32) (first, shownBy []mention) {
	for _, m := range all {
		i, seen := actOf[m.node]
		switch {
		case !seen:
			actOf[m.node] = int32(len(first))
			first, shownBy = append(first, m), append(shownBy, m)
		case m.known < shownBy[i].known:
			shownBy[i] = m
		}
		switch {
		case m.isAuthor:
		case seen:
			r.rows.Repeats++
		default:
			r.rows.FirstActs++
		}
	}
	return first, shownBy
}

// nearlyAllParents is the share of a topic's acts that must name their parent for
// the likelihood to use them. Parents are seldom missing at random: a table may
// leave them out just where a post was seen directly, or came from outside.
// Ignoring them all costs some precision, and no bias.
const nearlyAllParents = 0.98

// topic returns the topic without its exposure. The Log must have a watched span.
func (r *reader) topic() *topic {
	log := r.log
	zero := log.Watched[len(log.Watched)-1].To
	if log.HasTrend {
		zero = log.Trend
	}
	hours := func(ms int64) float64 { return float64(ms-zero) / msPerHour }
	t := &topic{name: log.Name, tick: float64(log.Tick) / msPerHour, hasTrend: log.HasTrend}
	for _, s := range log.Watched {
		t.watched = append(t.watched, span{hours(s.From), hours(s.To)})
	}

	actOf := map[uint32]int32{}
	first, shownBy := r.firstActs(r.mentions(), actOf)
	showsAuthor := make([]bool, len(log.Retweets))
	for _, m := range shownBy {
		showsAuthor[m.row] = showsAuthor[m.row] || m.isAuthor
	}
	userOf := r.usersOfRetweets()
	var withParent mean
	t.acts = make([]act, len(first))
	for i, m := range first {
		a := act{node: m.node, parent: unknownUser, author: unknownUser, isPost: m.isAuthor, afterTrend: m.at > zero}
		// A time stands for the middle of its tick.
		a.at, a.known = hours(m.at)+t.tick/2, hours(shownBy[i].known)+t.tick/2
		if !m.isAuthor {
			a.explained = !showsAuthor[m.row] && t.isWatched(a.at)
			row := &log.Retweets[m.row]
			a.parent, a.author = r.actOfUser(parentUser(row, userOf), actOf), r.actOfUser(row.AuthorID, actOf)
		}
		if a.explained {
			withParent.addIf(a.parent != unknownUser)
		}
		t.acts[i] = a
	}
	t.byParent = withParent.value() >= nearlyAllParents && hasChains(log.Retweets)
	if len(first) > 0 {
		t.began = hours(max(first[0].at, log.Start))
	}
	return t
}

// hasChains reports whether any row's parent is another retweet. Some tools give the
// original as the parent of every retweet, which says nothing of the way it came.
func hasChains(rows []data.Retweet) bool {
	return slices.ContainsFunc(rows, func(row data.Retweet) bool {
		return row.ParentID != "" && row.ParentID != row.OriginalID
	})
}

// usersOfRetweets maps each retweet's id to its user, if any row names one as its parent.
func (r *reader) usersOfRetweets() map[string]string {
	if !hasChains(r.log.Retweets) {
		return nil
	}
	userOf := make(map[string]string, len(r.log.Retweets))
	for _, row := range r.log.Retweets {
		if row.ID != "" {
			userOf[row.ID] = row.UserID
		}
	}
	return userOf
}

// parentUser returns the user through whom a row's post was seen, or "" if that is unknown.
func parentUser(row *data.Retweet, userOf map[string]string) string {
	if row.ParentID != "" && row.ParentID == row.OriginalID {
		return row.AuthorID
	}
	return userOf[row.ParentID]
}

func (r *reader) actOfUser(id string, actOf map[uint32]int32) int32 {
	if id == "" {
		return unknownUser
	}
	node, inGraph := r.index.find(id)
	if i, acted := actOf[node]; inGraph && acted {
		return i
	}
	return outsideUser
}
