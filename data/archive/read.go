package archive

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"regexp"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/input/workbook"
)

// headSize is how many bytes are looked at to tell JSON from a table.
const headSize = 64 << 10

// A notArchiveError says that a file is sound, but holds no posts in a known form.
type notArchiveError struct{ error }

func (e notArchiveError) Unwrap() error { return e.error }

// isOtherKind reports whether err says only that a file is of another kind than was sought.
func isOtherKind(err error) bool {
	_, notArchive := errors.AsType[notArchiveError](err)
	return notArchive || errors.Is(err, table.ErrNoHeader) || errors.Is(err, table.ErrEmpty) ||
		errors.Is(err, input.ErrNotText)
}

// readAll reads the sources in order.
func (j *job) readAll(ctx context.Context, sources []source) error {
	for _, src := range sources {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := j.readSource(ctx, src)
		switch {
		case err == nil:
		case !src.optional || !isOtherKind(err):
			return err
		case archiveExtensions.MatchString(src.path):
			j.report.Warnings = append(j.report.Warnings, "passed over "+err.Error())
		default:
			j.passedOver = append(j.passedOver, src.path)
		}
	}
	return nil
}

// readSource reads a file, the files of a zip archive, or the sheets of a workbook.
func (j *job) readSource(ctx context.Context, src source) error {
	if z := input.OpenZip(src.path); z != nil {
		defer z.Close()
		return j.readAll(ctx, sourcesIn(z))
	}
	f, err := src.open(src.path, j.opts.input())
	if err != nil {
		return otherKindIfUnnamed(src, err)
	}
	defer f.Close()
	if f.Magic != input.WorkbookMagic {
		return j.readInput(ctx, f, func(s *sink) error {
			err := s.readFile(src)
			if s.read == 0 {
				return otherKindIfUnnamed(src, err)
			}
			return err
		})
	}
	others, err := eachSheet(ctx, f, j.opts, func(sheet *input.File, opts table.Options) error {
		return j.readInput(ctx, sheet, func(s *sink) error { return s.readTable(sheet, opts, sheetFormat) })
	})
	j.passedOver = append(j.passedOver, others...)
	return err
}

// otherKindIfUnnamed excuses the failure to start on a file, such as a picture in
// a zip archive, that nobody named and whose name promises no archive.
func otherKindIfUnnamed(src source, err error) error {
	if err != nil && src.optional && !archiveExtensions.MatchString(src.path) && !errors.Is(err, input.ErrBomb) {
		return notArchiveError{err}
	}
	return err
}

// eachSheet has each sheet of a workbook read, and returns those that proved of
// another kind. If all do, the error says what each was found to hold.
func eachSheet(
	ctx context.Context, f *input.File, opts Options, read func(*input.File, table.Options) error,
) (others []string, err error) {
	book, err := workbook.Open(ctx, f)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	sheetOpts := opts.table()
	sheetOpts.Days1904 = book.Days1904
	var refusals []error
	anyRead := false
	for _, name := range book.Sheets {
		sheet, err := book.Sheet(name)
		if err != nil {
			return nil, err
		}
		switch err := read(sheet, sheetOpts); {
		case err == nil:
			anyRead = true
		case errors.Is(err, table.ErrEmpty):
		case isOtherKind(err):
			others, refusals = append(others, sheet.Path), append(refusals, err)
		default:
			return nil, err
		}
	}
	if !anyRead {
		return nil, cmp.Or(errors.Join(refusals...), input.Errorf(f.Path, 0, "%w", table.ErrEmpty))
	}
	return others, nil
}

// readInput runs read with a new sink for f, stores its records and accounts for them.
func (j *job) readInput(ctx context.Context, f *input.File, read func(*sink) error) error {
	j.batch.NextInput()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := &sink{job: j, ctx: ctx, file: f, storer: startStorer(j, f.Path, stop)}
	err := read(s)
	if err == nil {
		err = s.flush()
	}
	if err := cmp.Or(s.storer.finish(), err); err != nil {
		return err
	}
	s.addTo(&j.report)
	return nil
}

// readFile hands the file to the reader for its format.
func (s *sink) readFile(src source) error {
	if s.file.Magic == parquettable.Magic {
		return s.readTable(nil, s.opts.table(), parquetFormat)
	}
	ahead := s.file.ReadAhead(s.ctx)
	defer ahead.Close()
	text := bufio.NewReaderSize(ahead, headSize)
	head, err := text.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if size := len(scriptOpening.Find(head)); size > 0 {
		_, _ = text.Discard(size) // it has been peeked
		head = head[size:]
	}
	if looksLikeJSON(head) || isJSONAfterFirstLine(head, s.opts.SkipBad) {
		return s.readJSON(src, text)
	}
	return s.readTable(text, s.opts.table(), textFormat)
}

// scriptOpening matches the assignment with which X's account export opens its JSON.
var scriptOpening = regexp.MustCompile(`^(?:window\.YTD|Grailbird\.data)\.[\w.]+ *=`)

// looksLikeJSON tells an object, or an array of them, from a title in brackets.
func looksLikeJSON(head []byte) bool {
	head = bytes.TrimSpace(head)
	inner := bytes.TrimLeft(head, "[ \t\r\n")
	return len(head) > 0 && (len(inner) == 0 || inner[0] == '{' || inner[0] == ']')
}

// isJSONAfterFirstLine recognises JSON below a remark or a broken record. A first
// line with tabs or commas is more likely a header, unless broken records are expected.
func isJSONAfterFirstLine(head []byte, expectBroken bool) bool {
	line, rest, _ := bytes.Cut(head, []byte{'\n'})
	mayBeHeader := bytes.ContainsAny(line, "\t,;|")
	return (expectBroken || !mayBeHeader) && objectOpening.Match(rest)
}

var objectOpening = regexp.MustCompile(`^[\[\s]*\{\s*"[^"\n]+"\s*:`)
