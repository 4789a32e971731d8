package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
)

// A journal's tail is all of it from the first line that is not intact. This
// file tells what a crash leaves there from damage.

// sectorSize is the least that a disk writes at once.
const sectorSize = 512

// dropTail decides on a tail that starts at the given line. It returns an error
// if no crash explains the tail, and adds a warning if commits may be lost in it.
func (d *Dataset) dropTail(tail []byte, lineNumber int) error {
	badLine, rest, ended := bytes.Cut(tail, []byte("\n"))
	unwritten := hasUnwrittenBytes(badLine, d.journalSize)
	later := surveyTail(tail)
	switch {
	case later.synced > d.commit:
		return d.tailError(lineNumber, "its checksum does not match, and it was on the disk, so no power cut did this")
	case len(rest) > 0 && !unwritten:
		return d.tailError(lineNumber, "its checksum does not match")
	case !ended && !unwritten:
		return nil // a commit that is being written, or whose writer was killed before it returned
	case later.lastCommit > 0 && later.lastCommit <= d.compacted:
		return nil // a compacted journal, whose removal a power cut undid
	}
	lost := "perhaps a commit"
	if later.lastCommit > d.commit+1 {
		lost = fmt.Sprintf("at least %d commits", later.lastCommit-d.commit)
	}
	d.tail = bytes.Clone(tail)
	d.warnings = append(d.warnings, fmt.Sprintf(
		"%s is broken from line %d, as a power cut can leave it: its last %d bytes (%s) are dropped, and all "+
			"before them is kept; a crawl that resumes collects them again",
		d.path(journalName), lineNumber, len(tail), lost))
	return nil
}

func (d *Dataset) tailError(lineNumber int, cause string) error {
	return fmt.Errorf("line %d: %s; the file's first %d bytes are sound, and cutting it there gives up "+
		"the later commits, with their record of any money spent", lineNumber, cause, d.journalSize)
}

// hasUnwrittenBytes reports whether a line at the given offset has the zeros
// that a file system shows for sectors it never wrote. JSON has no zero bytes.
// A lone one is a flipped bit, unless it is all that the line had in its sector.
func hasUnwrittenBytes(line []byte, offset int64) bool {
	if bytes.Contains(line, []byte{0, 0}) {
		return true
	}
	first := bytes.IndexByte(line, 0)
	return first >= 0 && (offset+int64(first)+1)%sectorSize == 0
}

// A tailSurvey is what the intact lines of a tail say. Zero means that none did.
type tailSurvey struct {
	lastCommit int64
	synced     int64 // the last commit that is known to have been on the disk
}

func surveyTail(tail []byte) tailSurvey {
	var survey tailSurvey
	for line := range bytes.Lines(tail) {
		// Damage that takes a line's end joins it to the next, which may be intact.
		start := bytes.LastIndexByte(line, 0) + 1
		start = max(start, bytes.LastIndex(line, []byte(` {"synced":`))-checksumDigits)
		var content struct {
			record
			syncMark
		}
		if body, intact := lineBody(line[start:]); intact && json.Unmarshal(body, &content) == nil {
			survey.lastCommit = max(survey.lastCommit, content.Commit)
			survey.synced = max(survey.synced, content.Synced)
		}
	}
	return survey
}

// setTailAside moves a tail that may hold commits from the journal to a file of
// its own. The name comes from the content, so a second try makes no second file.
func (w *Writer) setTailAside() error {
	if w.d.tail == nil {
		return nil
	}
	path := w.d.path(fmt.Sprintf("%s%08x", droppedPrefix, crc32.Checksum(w.d.tail, castagnoli)))
	if err := writeSynced(path, w.d.tail); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	if err := syncDir(w.d.dir); err != nil {
		return err
	}
	w.d.tail = nil
	w.d.warnings = append(w.d.warnings, "the bytes dropped from the journal are saved in "+path+", which may be deleted")
	return w.openJournal()
}
