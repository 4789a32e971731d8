package data

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"sync"

	"github.com/parquet-go/parquet-go"
)

// retweetRow is the schema of retweets/*.parquet. Version 1 ends at synthetic.
type retweetRow struct {
	Topic        string `parquet:"topic,dict"`
	RetweetID    string `parquet:"retweet_id,optional,delta,uncompressed"`
	OriginalID   string `parquet:"original_id,optional,dict"`
	RetweetTime  int64  `parquet:"retweet_time,timestamp(millisecond),delta,uncompressed"`
	OriginalTime int64  `parquet:"original_time,timestamp(millisecond)"`
	OriginalNo   int32  `parquet:"original_no,delta,uncompressed"`
	Synthetic    bool   `parquet:"synthetic"`
	UserID       string `parquet:"user_id,optional"`
	AuthorID     string `parquet:"author_id,optional,dict"`
	ParentID     string `parquet:"parent_id,optional"`
}

// The metadata of a retweet file. Neither holds a topic's name as plain text,
// where it could be mistaken for the seal.
const (
	// contentsKey holds a [fileContents] as JSON. Version 1 lacks it.
	contentsKey = "tapdip.contents"
	// topicKey holds the name of a file's only topic, in hex. Version 2 keeps it
	// for readers of version 1 whose snapshot is open during the upgrade.
	topicKey = "tapdip.topic"
)

type fileContents struct {
	Commit   int64     `json:"commit"` // that wrote the file
	Sections []section `json:"topics"` // in the order of their rows
}

// A section is the run of a file's rows that belongs to one topic.
type section struct {
	Name  []byte `json:"name"`
	Rows  int    `json:"rows"`
	Fills []fill `json:"fills,omitempty"`
	start int
}

// topicRows are all of a topic's rows, with the history of their links.
type topicRows struct {
	rows  []Retweet
	fills []fill
}

// A topicToWrite is what goes into one section.
type topicToWrite struct {
	topic *Topic
	topicRows
}

const (
	rowsPerCall  = 1024 // to or from the Parquet library
	rowsPerGroup = 1 << 20
)

// A retweetEncoder is costly to make, and so is kept in a pool.
type retweetEncoder struct {
	writer *parquet.GenericWriter[retweetRow]
	buffer []retweetRow
}

var retweetEncoders = sync.Pool{New: func() any {
	writer := parquet.NewGenericWriter[retweetRow](io.Discard,
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowsPerGroup))
	return &retweetEncoder{writer: writer, buffer: make([]retweetRow, 0, rowsPerCall)}
}}

// encodeRetweets returns a sealed file with a section for each topic.
func encodeRetweets(commit int64, topics []topicToWrite) ([]byte, error) {
	var file bytes.Buffer
	encoder, _ := retweetEncoders.Get().(*retweetEncoder)
	encoder.writer.Reset(&file)
	if err := encoder.setMetadata(commit, topics); err != nil {
		return nil, err
	}
	for _, t := range topics {
		if err := encoder.write(t.topic, t.rows); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(encoder.flush(), encoder.writer.Close()); err != nil {
		return nil, err
	}
	retweetEncoders.Put(encoder)
	seal(file.Bytes())
	return file.Bytes(), nil
}

// setMetadata sets every key, as the writer still has those of its last file.
func (e *retweetEncoder) setMetadata(commit int64, topics []topicToWrite) error {
	contents := fileContents{Commit: commit}
	for _, t := range topics {
		s := section{Name: []byte(t.topic.Name), Rows: len(t.rows), Fills: t.fills}
		contents.Sections = append(contents.Sections, s)
	}
	text, err := json.Marshal(contents)
	onlyTopic := ""
	if len(topics) == 1 {
		onlyTopic = topics[0].topic.Name
	}
	e.writer.SetKeyValueMetadata(contentsKey, string(text))
	e.writer.SetKeyValueMetadata(topicKey, hex.EncodeToString([]byte(onlyTopic)))
	e.writer.SetKeyValueMetadata(sealKey, blankSeal)
	return err
}

func (e *retweetEncoder) write(topic *Topic, rows []Retweet) error {
	for i, originalNo := range numberOriginals(rows) {
		r := &rows[i]
		e.buffer = append(e.buffer, retweetRow{
			Topic: topic.Name, Synthetic: topic.Synthetic,
			RetweetID: r.ID, RetweetTime: r.Time,
			OriginalID: r.OriginalID, OriginalTime: r.OriginalTime, OriginalNo: originalNo,
			UserID: r.UserID, AuthorID: r.AuthorID, ParentID: r.ParentID,
		})
		if len(e.buffer) == rowsPerCall {
			if err := e.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *retweetEncoder) flush() error {
	_, err := e.writer.Write(e.buffer)
	e.buffer = e.buffer[:0]
	return err
}

// A retweetFile is a decoded file of either version.
type retweetFile struct {
	path     string
	commit   int64
	sections map[string]section // by topic name
	columns
}

func (file *retweetFile) decode(f *parquet.File, want detail) error {
	contents, err := contentsOf(f)
	if err != nil {
		return err
	}
	file.commit = contents.Commit
	file.sections = make(map[string]section, len(contents.Sections))
	start := 0
	for _, s := range contents.Sections {
		if s.Rows < 0 || int64(s.Rows) > f.NumRows()-int64(start) {
			return errors.New("it lists more rows than it has")
		}
		s.start = start
		start += s.Rows
		file.sections[string(s.Name)] = s
	}
	_, hasLinks := f.Lookup(contentsKey)
	file.columns, err = decodeColumns(f, want, hasLinks)
	return err
}

func contentsOf(f *parquet.File) (contents fileContents, err error) {
	if text, found := f.Lookup(contentsKey); found {
		err = json.Unmarshal([]byte(text), &contents)
		return contents, err
	}
	text, _ := f.Lookup(topicKey)
	name, err := hex.DecodeString(text)
	return fileContents{Sections: []section{{Name: name, Rows: int(f.NumRows())}}}, err
}
