package data

import "encoding/binary"

// appendRow packs a row of a batch, with the number of the input that it came from.
func appendRow(dst []byte, input uint64, r Retweet) []byte {
	dst = binary.AppendUvarint(dst, input)
	dst = append(binary.AppendUvarint(dst, uint64(len(r.ID))), r.ID...)
	dst = append(binary.AppendUvarint(dst, uint64(len(r.OriginalID))), r.OriginalID...)
	return binary.AppendVarint(binary.AppendVarint(dst, r.Time), r.Time-r.OriginalTime)
}

// maxPackedSize bounds what appendRow adds for r.
func maxPackedSize(r Retweet) int {
	const numbers = 5 // the input, two lengths and two times
	return len(r.ID) + len(r.OriginalID) + numbers*binary.MaxVarintLen64
}

// A rowReader undoes appendRow. All IDs share text, a copy of bytes.
type rowReader struct {
	bytes []byte
	text  string
	at    int
}

// appendInput appends rows until the input that they came from changes.
func (r *rowReader) appendInput(dst []Retweet) []Retweet {
	first, _ := binary.Uvarint(r.bytes[r.at:])
	for r.at < len(r.bytes) {
		input, n := binary.Uvarint(r.bytes[r.at:])
		if input != first {
			break
		}
		r.at += n
		row := Retweet{ID: r.id(), OriginalID: r.id(), Time: r.number()}
		row.OriginalTime = row.Time - r.number()
		dst = append(dst, row)
	}
	return dst
}

func (r *rowReader) id() string {
	length, n := binary.Uvarint(r.bytes[r.at:])
	start := r.at + n
	r.at = start + int(length)
	return r.text[start:r.at]
}

func (r *rowReader) number() int64 {
	v, n := binary.Varint(r.bytes[r.at:])
	r.at += n
	return v
}
