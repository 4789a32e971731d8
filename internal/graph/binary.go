package graph

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/tapdip/tapdip/internal/memory"
)

// The binary copy holds the names and the in-lists; docs/formats.md has the
// layout. The out-lists are the same, or are derived again, so the two can never
// disagree.
const (
	Magic         = "\x89TAPDIPG"
	binaryVersion = 1
)

// The flags of a binary copy.
const (
	flagSymmetric = 1 << iota
	flagProb
	flagScale
	flagSynthetic
	flagsEnd
)

// ErrDamaged is the cause of every fault in a binary copy but a newer version.
var ErrDamaged = errors.New("the binary graph is damaged")

// maxText bounds the bytes of ids that a header may state, so that sums of sizes cannot overflow.
const maxText = 1 << 48

type header struct {
	Magic              [8]byte
	Version, Flags     uint32
	Nodes, Arcs, Text  uint64
	SelfLoops, Repeats uint64
}

func (h header) has(flag uint32) bool { return h.Flags&flag != 0 }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// WriteBinary writes the copy that ReadBinary reads.
func (g *Graph) WriteBinary(w io.Writer) error {
	h := header{
		Magic: [8]byte([]byte(Magic)), Version: binaryVersion,
		Nodes: uint64(g.Nodes()), Arcs: uint64(g.Arcs()), Text: uint64(len(g.Names.text)),
		SelfLoops: uint64(g.SelfLoops), Repeats: uint64(g.Repeats),
	}
	for flag, set := range map[uint32]bool{
		flagSymmetric: g.Symmetric,
		flagProb:      g.In.Prob != nil,
		flagScale:     g.In.Scale != nil,
		flagSynthetic: g.Synthetic,
	} {
		if set {
			h.Flags |= flag
		}
	}
	sum := crc32.New(castagnoli)
	out := bufio.NewWriter(io.MultiWriter(w, sum)) // it keeps the first error for Flush
	_ = binary.Write(out, binary.LittleEndian, h)
	g.writeArrays(out)
	if err := out.Flush(); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

// Fingerprint returns a digest of the arrays. Stored sweeps rely on it, so it
// must not change with the format's version.
func (g *Graph) Fingerprint() string {
	sum := sha256.New()
	out := bufio.NewWriter(sum)
	g.writeArrays(out)
	_ = out.Flush() // a hash cannot fail
	return hex.EncodeToString(sum.Sum(nil))
}

func (g *Graph) writeArrays(out *bufio.Writer) {
	writeValues(out, g.Names.ends)
	writeValues(out, g.Names.text)
	writeValues(out, g.In.Start)
	writeValues(out, g.In.Other)
	writeValues(out, g.In.Prob)
	writeValues(out, g.In.Scale)
}

// ReadBinary reads a binary copy of at most size bytes, and trusts none of it.
// If r is also an [io.ReaderAt], the copy must begin at its offset 0.
//
// The file is read and not mapped, so that nothing which is done to it later can
// change a graph that has been checked.
func ReadBinary(ctx context.Context, r io.Reader, size int64, budget *memory.Budget) (*Graph, error) {
	in := &valueReader{ctx: ctx, r: r}
	var h header
	if err := binary.Read(in, binary.LittleEndian, &h); err != nil {
		return nil, cutOff(err)
	}
	if err := h.check(size); err != nil {
		return nil, err
	}
	if err := budget.Reserve(int64(8*h.Nodes+h.Text), "the graph's node ids"); err != nil {
		return nil, err
	}
	lists, err := newLists(int(h.Nodes), int64(h.Arcs), h.has(flagProb), h.has(flagScale), budget)
	if err != nil {
		return nil, err
	}
	g := &Graph{
		Names:     Names{text: make([]byte, h.Text), ends: make([]uint64, h.Nodes)},
		In:        *lists,
		Symmetric: h.has(flagSymmetric),
		Synthetic: h.has(flagSynthetic),
		SelfLoops: int64(h.SelfLoops),
		Repeats:   int64(h.Repeats),
	}
	readValues(in, g.Names.ends)
	readValues(in, g.Names.text)
	readValues(in, g.In.Start)
	readValues(in, g.In.Other)
	readValues(in, g.In.Prob)
	readValues(in, g.In.Scale)
	computed, stored := in.sum, make([]uint32, 1)
	readValues(in, stored)
	if in.err != nil {
		return nil, cutOff(in.err)
	}
	extra, err := io.CopyN(io.Discard, in, 1)
	atEnd := extra == 0 && errors.Is(err, io.EOF)
	if stored[0] != computed || !atEnd {
		return nil, damaged("its checksum does not match")
	}
	if err := budget.Fits(4*int64(h.Nodes), "checking the graph"); err != nil {
		return nil, err
	}
	if err := g.verify(ctx); err != nil {
		return nil, err
	}
	if g.Symmetric {
		g.Out = g.In
		return g, nil
	}
	return g, g.deriveOut(ctx, budget)
}

func damaged(why string) error {
	return fmt.Errorf("%w: %s; save it again from the text with Graph.WriteBinary", ErrDamaged, why)
}

func cutOff(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged("it is cut off")
	}
	return err
}

// check refuses a header that a file of size bytes cannot have, before anything
// is allocated on its word.
func (h header) check(size int64) error {
	switch {
	case h.Version > binaryVersion:
		return fmt.Errorf("the binary graph has format version %d, and this tapdip reads up to %d; "+
			"upgrade tapdip, or use the text file", h.Version, binaryVersion)
	case !h.wellFormed():
		return damaged("its header is not valid")
	case h.Nodes == 0 || h.Nodes > MaxNodes || h.Arcs > MaxArcs || h.Text > maxText:
		return damaged(fmt.Sprintf("its header claims %d nodes and %d arcs, and the limits are %d and %d",
			h.Nodes, h.Arcs, MaxNodes, int64(MaxArcs)))
	case h.arrayBytes() > size:
		return damaged("it is cut off, or its header claims more than it holds")
	}
	return nil
}

func (h header) wellFormed() bool {
	known := string(h.Magic[:]) == Magic && h.Version != 0 && h.Flags < flagsEnd
	symmetricWithColumns := h.has(flagSymmetric) && h.has(flagProb|flagScale)
	countsFit := h.SelfLoops <= math.MaxInt64 && h.Repeats <= math.MaxInt64
	return known && !symmetricWithColumns && countsFit
}

func (h header) arrayBytes() int64 {
	const nodeBytes = 8 + 4 // where its id ends, and where its list starts
	return int64(nodeBytes*h.Nodes+h.Text) + int64(h.Arcs)*arcBytes(h.has(flagProb), h.has(flagScale))
}
