package archive

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/valyala/fastjson"

	"github.com/tapdip/tapdip/internal/input"
)

// The limits of one JSON object: a post, or a page of them. A page of 500 posts
// with every field has about 3 MB and 100,000 values, 10 levels deep.
const (
	maxObjectSize   = 64 << 20
	maxObjectValues = 1 << 20
	maxDepth        = 100
)

// A jsonStream yields the objects of a file one at a time, whether they stand
// one after another or in arrays, and however they are spread over lines.
type jsonStream struct {
	path   string
	src    io.Reader
	buffer []byte
	text   []byte // the part of buffer not yet consumed
	atEOF  bool
	line   int // of the start of text
	arrays int // how many are open
	parser fastjson.Parser

	indent int // of the start of text, or midLine if more than blanks precede it on its line
	fault  faultPlace
	size   int // of the faulty object, for inObject
}

const midLine = -1

// A faultPlace says how much of the text a fault spoils.
type faultPlace uint8

const (
	inFile    faultPlace = iota
	inObject             // whose size is known
	inLine               // and the lines that are indented below it
	inNothing            // only a closing bracket is missing
)

func newJSONStream(path string, src io.Reader) *jsonStream {
	return &jsonStream{path: path, src: src, line: 1}
}

// next returns the next object, valid until the one after, and its line. The
// object is nil at the end of the file.
func (s *jsonStream) next() (*fastjson.Value, int, error) {
	s.fault = inFile
	for {
		if err := s.skipToObject(); err != nil || len(s.text) == 0 {
			return nil, s.line, err
		}
		size, err := objectSize(s.text)
		switch {
		case err != nil:
			s.spoilLine()
			return nil, s.line, input.Errorf(s.path, s.line+bytes.Count(s.text[:size], []byte{'\n'}), "%w", err)
		case size > 0:
			return s.parse(size)
		case s.atEOF:
			s.fault, s.arrays = inLine, 0
			return nil, s.line, input.Errorf(s.path, s.line, "%w: the JSON object that starts here never closes; "+
				"copy the file again, or remove the broken record", input.ErrCutOff)
		}
		if err := s.fill(); err != nil {
			return nil, s.line, err
		}
	}
}

func (s *jsonStream) parse(size int) (*fastjson.Value, int, error) {
	line := s.line
	v, err := s.parser.ParseBytes(s.text[:size])
	if err == nil {
		s.consume(size)
		return v, line, nil
	}
	s.fault, s.size = inObject, size
	if s.indent != midLine && bytes.IndexByte(s.text[:size], '\n') >= 0 {
		s.fault = inLine // a line that was cut short may have taken in sound ones
	}
	// The parser lists every enclosing value first, and quotes the rest of the text last.
	cause, tail, _ := strings.Cut(err.Error(), "; unparsed tail: ")
	cause = cause[strings.LastIndex(cause, "cannot parse ")+1:]
	_, cause, _ = strings.Cut(cause, ": ")
	return nil, line, input.Errorf(s.path, line, "bad JSON in the object that starts here (%.80s, before %.60s); "+
		"mend or remove the record", cause, tail)
}

// consume moves past an object.
func (s *jsonStream) consume(size int) {
	s.line += bytes.Count(s.text[:size], []byte{'\n'})
	s.text, s.indent = s.text[size:], midLine
}

// spoilLine blames a fault on the rest of the line, unless that may hold any number
// of sound records, as when a whole array is on one line.
func (s *jsonStream) spoilLine() {
	if s.arrays == 0 || s.indent != midLine {
		s.fault = inLine
	}
}

// faultIsLocal reports whether the last fault spoils one record only.
func (s *jsonStream) faultIsLocal() bool { return s.fault != inFile }

// skipFault moves past the record that a local fault spoils.
func (s *jsonStream) skipFault() error {
	switch s.fault {
	case inObject:
		s.consume(s.size)
	case inLine:
		indent := s.indent
		for more := true; more; {
			if err := s.skipLine(); err != nil {
				return err
			}
			more = indent != midLine && continuesRecord(s.text, indent)
		}
	}
	return nil
}

// continuesRecord reports whether a line belongs to a record that opened above it at that indent.
func continuesRecord(text []byte, indent int) bool {
	rest := bytes.TrimLeft(text, " \t")
	depth := len(text) - len(rest)
	return len(rest) > 0 && (depth > indent || depth == indent && rest[0] == '}')
}

// skipLine consumes the rest of the line, and reads on into the next.
func (s *jsonStream) skipLine() error {
	const lookAhead = 1024 // beyond any indent
	for ended := false; ; {
		if !ended {
			_, s.text, ended = bytes.Cut(s.text, []byte{'\n'})
			if ended {
				s.line, s.indent = s.line+1, 0
			}
		}
		if s.atEOF || ended && len(s.text) >= lookAhead {
			return nil
		}
		if err := s.fill(); err != nil {
			return err
		}
	}
}

// skipToObject consumes what stands between objects.
func (s *jsonStream) skipToObject() error {
	for {
		for len(s.text) > 0 {
			size := 1
			switch b := s.text[0]; {
			case b == '{':
				return nil
			case b == '\n':
				s.line, s.indent = s.line+1, 0
			case b == ' ' || b == '\t':
				if s.indent != midLine {
					s.indent++
				}
			case b == '[' && s.arrays < maxDepth:
				s.arrays, s.indent = s.arrays+1, midLine
			case b == '[':
				return input.Errorf(s.path, s.line, "%w", errTooDeep)
			case b == ']' && s.arrays > 0:
				s.arrays--
			case bytes.HasPrefix(s.text, []byte("\ufeff")): // where files were joined
				size = len("\ufeff")
			case strings.IndexByte("\r,;\x1e\x1a", b) < 0:
				s.spoilLine()
				line, _, _ := bytes.Cut(s.text[:min(len(s.text), 256)], []byte{'\n'})
				return input.Errorf(s.path, s.line, "expected a JSON object, not %s; mend or remove the line",
					input.Quote(string(line)))
			}
			s.text = s.text[size:]
		}
		if s.atEOF && s.arrays > 0 {
			s.fault, s.arrays = inNothing, 0
			return input.Errorf(s.path, s.line, "%w: its JSON array never closes; copy the file again", input.ErrCutOff)
		}
		if s.atEOF {
			return nil
		}
		if err := s.fill(); err != nil {
			return err
		}
	}
}

// fill reads more text, and grows the buffer if it is full.
func (s *jsonStream) fill() error {
	if len(s.text) >= maxObjectSize {
		return input.Errorf(s.path, s.line, "the JSON object is %w (over %d MiB); write one post or page a line",
			input.ErrTooLarge, maxObjectSize>>20)
	}
	if 2*len(s.text) >= len(s.buffer) && len(s.buffer) < maxObjectSize {
		s.buffer = make([]byte, max(256<<10, 2*len(s.buffer)))
	}
	var err error
	s.text, s.atEOF, err = input.Refill(s.src, s.buffer, s.text)
	return err
}

var (
	errTooDeep = fmt.Errorf("the JSON's nesting is %w (over %d levels)", input.ErrTooLarge, maxDepth)
	errTooMany = fmt.Errorf("the JSON object is %w (over %d values); write one post or page a line",
		input.ErrTooLarge, maxObjectValues)
)

// objectSize returns the length of the object that text opens with, or 0 if it
// goes on past text. With an error it returns the offset of the fault.
func objectSize(text []byte) (int, error) {
	depth, values, previous := 0, 0, byte('[')
	for i := 0; i < len(text); i++ {
		b := text[i]
		switch b {
		case ' ', '\t', '\r', '\n':
			continue
		case '"':
			if previous != ':' && previous != ',' && previous != '{' && previous != '[' {
				return 0, errors.New("bad JSON in the object that starts here (a quote mark or comma is missing); " +
					"mend or remove the record")
			}
			size := stringSize(text[i:])
			if size == 0 {
				return 0, nil
			}
			if bytes.IndexByte(text[i:i+size], '\n') >= 0 {
				return i, errors.New("the line ends inside a JSON string; mend or remove the record")
			}
			i += size - 1
		case '{', '[':
			if previous != '[' && previous != ',' && previous != ':' {
				return 0, errors.New("the JSON object that starts here runs into the next; mend or remove the record")
			}
			depth++
			if depth > maxDepth {
				return i, errTooDeep
			}
			values++
		case '}', ']':
			depth--
			if depth == 0 {
				return i + 1, nil
			}
		case ',':
			values++
			if values > maxObjectValues {
				return 0, errTooMany
			}
		}
		previous = b
	}
	return 0, nil
}

// stringSize returns the length of the string that text opens with, or 0 if it
// goes on past text.
func stringSize(text []byte) int {
	for end := 1; ; {
		n := bytes.IndexByte(text[end:], '"')
		if n < 0 {
			return 0
		}
		end += n + 1
		backslashes := 0
		for text[end-2-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return end
		}
	}
}
