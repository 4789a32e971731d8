package data

import "encoding/binary"

// A batch packs each row as varints and length-prefixed strings: its header,
// its two IDs, its time, its delay, and its links if it has any. The header is
// twice the number of the input that it came from, plus one if it has links.

// appendRow packs a row.
func appendRow(dst []byte, input uint64, r *Retweet) []byte {
	header := 2 * input
	hasLinks := r.UserID != "" || r.AuthorID != "" || r.ParentID != ""
	if hasLinks {
		header++
	}
	dst = binary.AppendUvarint(dst, header)
	dst = appendID(dst, r.ID)
	dst = appendID(dst, r.OriginalID)
	dst = binary.AppendVarint(dst, r.Time)
	dst = binary.AppendVarint(dst, r.Time-r.OriginalTime)
	if hasLinks {
		for _, link := range r.links() {
			dst = appendID(dst, *link)
		}
	}
	return dst
}

func appendID(dst []byte, id string) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(id)))
	return append(dst, id...)
}

// A rowReader undoes appendRow. All IDs share text, a copy of bytes.
type rowReader struct {
	bytes []byte
	text  string
	at    int
}

func newRowReader(packed []byte) *rowReader { return &rowReader{bytes: packed, text: string(packed)} }

func (r *rowReader) more() bool { return r.at < len(r.bytes) }

// appendInput appends rows until the input that they came from changes.
func (r *rowReader) appendInput(dst []Retweet) []Retweet {
	firstHeader, _ := binary.Uvarint(r.bytes[r.at:])
	for r.more() {
		header, size := binary.Uvarint(r.bytes[r.at:])
		if header/2 != firstHeader/2 {
			break
		}
		r.at += size
		dst = append(dst, Retweet{})
		row := &dst[len(dst)-1]
		row.ID, row.OriginalID, row.Time = r.id(), r.id(), r.number()
		row.OriginalTime = row.Time - r.number()
		if hasLinks := header%2 == 1; hasLinks {
			row.UserID, row.AuthorID, row.ParentID = r.id(), r.id(), r.id()
		}
	}
	return dst
}

func (r *rowReader) id() string {
	length, size := binary.Uvarint(r.bytes[r.at:])
	start := r.at + size
	r.at = start + int(length)
	return r.text[start:r.at]
}

func (r *rowReader) number() int64 {
	v, size := binary.Varint(r.bytes[r.at:])
	r.at += size
	return v
}
