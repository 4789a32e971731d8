package intake

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/words"
)

// MaxUnlisted is how many nodes may be added because a file counts them, though it does not list them.
const MaxUnlisted = 10_000_000

const (
	// The direct table starts with directStart entries. It may grow to directFloor,
	// or to directPerNode for each node.
	directStart   = 1 << 12
	directFloor   = 1 << 20
	directPerNode = 32

	mapEntryBytes = 48 // about, with the slack of a growing map
)

// A nodeTable numbers ids. A small plain number indexes a slice; other numbers,
// and all other text, go through maps.
type nodeTable struct {
	edges    *graph.Edges
	budget   *memory.Budget
	reserved int64

	direct  []uint32 // node + 1, or 0
	numbers map[uint64]uint32
	names   map[string]uint32
	batch   [len(Batch{})]uint32

	// What the checks at the end of the file need to know.
	largest         uint64 // of the plain numbers
	words           Tally  // ids that are not all digits
	firstWord       string
	missing         Tally // ids that tools write for a missing value
	firstMissing    string
	long, longRound int // ids of over 16 digits, and those with only zeros after the 15th
}

const unknown = math.MaxUint32

// lookUp sets nodes to those of ids that the direct table has, or to unknown. No
// branch waits for the table, so many of its reads can be under way at once.
func (t *nodeTable) lookUp(ids []uint64, nodes []uint32) {
	direct := t.direct
	for i, id := range ids {
		nodes[i] = unknown
		if id < uint64(len(direct)) {
			nodes[i] = direct[id] - 1 // an empty entry wraps round to unknown
		}
	}
}

func (t *nodeTable) known(id uint64) (uint32, bool) {
	if id < uint64(len(t.direct)) && t.direct[id] != 0 {
		return t.direct[id] - 1, true
	}
	return 0, false
}

func (t *nodeTable) has(id uint64) bool {
	_, direct := t.known(id)
	_, mapped := t.numbers[id]
	return direct || mapped
}

// number returns the node whose id is a plain number, adding it if need be.
func (t *nodeTable) number(id uint64) (node uint32, err error) {
	if node, ok := t.known(id); ok {
		return node, nil
	}
	node, mapped := t.numbers[id]
	if !mapped {
		var text [digits.Max]byte
		if node, err = t.add(strconv.AppendUint(text[:0], id, 10)); err != nil {
			return 0, err
		}
		t.largest = max(t.largest, id)
	}
	directLimit := max(directFloor, directPerNode*uint64(t.edges.Names.Len()))
	if id >= uint64(len(t.direct)) && id < directLimit {
		size := max(1<<bits.Len64(id), directStart)
		if err := t.reserve(4 * int64(size-len(t.direct))); err != nil {
			return 0, err
		}
		grown := make([]uint32, size)
		copy(grown, t.direct)
		t.direct = grown
	}
	switch {
	case id < uint64(len(t.direct)):
		t.direct[id] = node + 1
	case !mapped:
		if t.numbers == nil {
			t.numbers = map[uint64]uint32{}
		}
		t.numbers[id] = node
		err = t.reserve(mapEntryBytes)
	}
	return node, err
}

// plainNumber reads text if it is how strconv would write a number.
func plainNumber(text []byte) (uint64, bool) {
	if len(text) > 1 && text[0] == '0' {
		return 0, false
	}
	return digits.Parse(text)
}

// named returns the node with any id, adding it if need be.
func (t *nodeTable) named(id []byte, line int) (uint32, error) {
	if n, ok := plainNumber(id); ok {
		return t.number(n)
	}
	if node, ok := t.names[string(id)]; ok {
		return node, nil
	}
	if err := CheckID(id); err != nil {
		return 0, err
	}
	t.take(id, line)
	node, err := t.add(id)
	if err != nil {
		return 0, err
	}
	if t.names == nil {
		t.names = map[string]uint32{}
	}
	t.names[string(id)] = node
	return node, t.reserve(mapEntryBytes + int64(len(id)))
}

// take notes what the checks at the end need to know of a new id.
func (t *nodeTable) take(id []byte, line int) {
	switch {
	case meansMissing(id):
		t.missing.Add(line)
		if t.missing.Count == 1 {
			t.firstMissing = string(id)
		}
	case !digits.Only(id):
		t.words.Add(line)
		if t.words.Count == 1 {
			t.firstWord = string(id)
		}
	}
}

func (t *nodeTable) add(id []byte) (uint32, error) {
	const exact = 15 // the digits that a spreadsheet keeps
	if len(id) > exact+1 && len(bytes.TrimLeft(id, "0123456789")) == 0 {
		t.long++
		if len(bytes.TrimRight(id, "0")) <= exact {
			t.longRound++
		}
	}
	return t.edges.AddNode(id)
}

func (t *nodeTable) reserve(size int64) error {
	err := t.budget.Reserve(size, "looking up the graph's node ids")
	if err == nil {
		t.reserved += size
	}
	return err
}

func (t *nodeTable) release() { t.budget.Release(t.reserved) }

// Node returns the node with an id, adding it if need be.
func (s *Sink) Node(id []byte, line int) (uint32, error) { return s.nodes.named(id, line) }

// HasNumber reports whether a plain number is the id of a node.
func (s *Sink) HasNumber(id uint64) bool { return s.nodes.has(id) }

// Largest returns the largest id that is a plain number, and whether every id is one.
func (s *Sink) Largest() (id uint64, allNumbers bool) {
	return s.nodes.largest, len(s.nodes.names) == 0
}

// HasWords reports whether some id is not all digits.
func (s *Sink) HasWords() bool { return s.nodes.words.Count > 0 }

func (t *nodeTable) hasID(id string) bool {
	if n, ok := plainNumber([]byte(id)); ok {
		return t.has(n)
	}
	_, ok := t.names[id]
	return ok
}

// AddUnlisted makes nodes of count numbers from first on, which must include all the ids so far.
func (s *Sink) AddUnlisted(first, count uint64) error {
	if unlisted := int64(count) - int64(s.Edges.Names.Len()); unlisted > MaxUnlisted {
		return fmt.Errorf("the number of nodes that the file counts but never names is %w (%s, and the limit is %s); "+
			"mend the count", input.ErrTooLarge, words.Count(unlisted), words.Count(MaxUnlisted))
	}
	for id := first; id < first+count; id++ {
		if _, err := s.nodes.number(id); err != nil {
			return err
		}
	}
	return nil
}

// A Batch holds the ids of some arcs, two to each.
type Batch [1024]uint64

// AddPairs adds the arcs of the first count ids, and returns at which arc it failed, if it did.
// Looking a whole batch up at once lets the cache misses of a large table overlap.
func (s *Sink) AddPairs(ids *Batch, count int) (at int, err error) {
	nodes := &s.nodes.batch
	s.nodes.lookUp(ids[:count], nodes[:count])
	for i, id := range ids[:count] {
		if nodes[i] == unknown {
			if nodes[i], err = s.nodes.number(id); err != nil {
				return i / 2, err
			}
		}
	}
	for i := 0; i < count; i += 2 {
		if err := s.Edges.Add(nodes[i], nodes[i+1], 0, 0); err != nil {
			return i / 2, err
		}
	}
	s.Lines += int64(count / 2)
	return 0, nil
}
