package graph

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
)

// DegreeDigest sums up each node's id with its out-degree and in-degree, in any order of the nodes.
// It tells a graph from itself turned round. Fit files store it, so it must never change.
func (g *Graph) DegreeDigest() string {
	var sum uint64
	var record []byte
	for v := range uint32(g.Nodes()) {
		record = binary.BigEndian.AppendUint32(record[:0], g.Out.Degree(v))
		record = binary.BigEndian.AppendUint32(record, g.In.Degree(v))
		record = append(record, g.Names.Bytes(v)...)
		hash := sha256.Sum256(record)
		sum += binary.BigEndian.Uint64(hash[:])
	}
	return fmt.Sprintf("%016x", sum)
}
