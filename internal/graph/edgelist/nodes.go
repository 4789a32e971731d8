package edgelist

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/memory"
)

// MaxID is the length of the longest node id, in bytes.
const MaxID = 4096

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

	// What the checks at the end of the file need to know.
	largest         uint64 // of the plain numbers
	words           tally  // ids that are not all digits
	firstWord       string
	long, longRound int  // ids of over 16 digits, and those with only zeros after the 15th
	firstRecurs     bool // node 0 or 1 is in a row after the first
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

// roundedID matches a spreadsheet's display of a number too long for it to keep.
var roundedID = regexp.MustCompile(`^\d([.,]\d+[eE]\+?|[eE]\+)(1[1-9]|[2-9]\d)$`)

// named returns the node with any id, adding it if need be.
func (t *nodeTable) named(id []byte, line int) (uint32, error) {
	if n, ok := plainNumber(id); ok {
		return t.number(n)
	}
	if node, ok := t.names[string(id)]; ok {
		return node, nil
	}
	switch {
	case len(id) > MaxID:
		return 0, fmt.Errorf("the id %s is %w (over %d bytes)", input.Quote(string(id)), input.ErrTooLarge, MaxID)
	case bytes.ContainsAny(id, "\r\n\x00"):
		return 0, fmt.Errorf("the id %s holds a line break or a zero byte; is a closing quote missing, or the file damaged?",
			input.Quote(string(id)))
	case isDigit(id[0]) && roundedID.Match(id):
		return 0, fmt.Errorf("the id %s was rounded, as by a spreadsheet, so different nodes would merge; "+
			"export the ids again as text", id)
	case len(bytes.TrimLeft(id, "0123456789")) > 0:
		t.words.add(line)
		if t.words.count == 1 {
			t.firstWord = string(id)
		}
	}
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
