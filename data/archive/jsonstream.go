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
}

func newJSONStream(path string, src io.Reader) *jsonStream {
	return &jsonStream{path: path, src: src, line: 1}
}

// next returns the next object, valid until the one after, and its line. The
// object is nil at the end of the file.
func (s *jsonStream) next() (*fastjson.Value, int, error) {
	for {
		if err := s.skipToObject(); err != nil || len(s.text) == 0 {
			return nil, 0, err
		}
		size, err := objectSize(s.text)
		switch {
		case err != nil:
			return nil, 0, input.Errorf(s.path, s.line+bytes.Count(s.text[:size], []byte{'\n'}), "%w", err)
		case size > 0:
			return s.parse(size)
		case s.atEOF:
			return nil, 0, input.Errorf(s.path, s.line, "%w: the JSON object that starts here never closes; "+
				"copy the file again, or remove the broken record", input.ErrCutOff)
		}
		if err := s.fill(); err != nil {
			return nil, 0, err
		}
	}
}

func (s *jsonStream) parse(size int) (*fastjson.Value, int, error) {
	object, line := s.text[:size], s.line
	s.text, s.line = s.text[size:], s.line+bytes.Count(object, []byte{'\n'})
	v, err := s.parser.ParseBytes(object)
	if err != nil {
		// The parser lists every enclosing value first, and quotes the rest of the text last.
		cause, tail, _ := strings.Cut(err.Error(), "; unparsed tail: ")
		cause = cause[strings.LastIndex(cause, "cannot parse ")+1:]
		_, cause, _ = strings.Cut(cause, ": ")
		return nil, 0, input.Errorf(s.path, line, "bad JSON in the object that starts here (%.80s, before %.60s); "+
			"mend or remove the record", cause, tail)
	}
	return v, line, nil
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
				s.line++
			case b == '[' && s.arrays < maxDepth:
				s.arrays++
			case b == '[':
				return input.Errorf(s.path, s.line, "%w", errTooDeep)
			case b == ']' && s.arrays > 0:
				s.arrays--
			case bytes.HasPrefix(s.text, []byte("\ufeff")): // where files were joined
				size = len("\ufeff")
			case strings.IndexByte(" \t\r,\x1e\x1a", b) < 0:
				line, _, _ := bytes.Cut(s.text[:min(len(s.text), 256)], []byte{'\n'})
				return input.Errorf(s.path, s.line, "expected a JSON object, not %s; mend or remove the line",
					input.Quote(string(line)))
			}
			s.text = s.text[size:]
		}
		if s.atEOF && s.arrays > 0 {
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
