package intake

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
)

// MaxID is the length of the longest node id, in bytes.
const MaxID = 4096

// CheckID says why text cannot be a node's id, if it cannot.
func CheckID(id []byte) error {
	switch {
	case len(id) == 0:
		return errors.New("a node has no id")
	case len(id) > MaxID:
		return fmt.Errorf("the id %s is %w (over %d bytes)", input.Quote(string(id)), input.ErrTooLarge, MaxID)
	case bytes.ContainsAny(id, "\r\n\x00"):
		return fmt.Errorf("the id %s holds a line break or a zero byte; is a closing quote missing, or the file damaged?",
			input.Quote(string(id)))
	case isRounded(id):
		return fmt.Errorf("the id %s was rounded, as by a spreadsheet or by R, so nodes could merge or split; "+
			"export the ids again as text", id)
	}
	return nil
}

// isRounded reports whether id is a number in a short form with an exponent, such as
// 1.15E+18 or 1e+05. NumPy's 1.200000e+01 has every digit, and 12e45 may be a hash.
func isRounded(id []byte) bool {
	const longNumber = 11 // the exponent from which a spreadsheet shortens a number
	at := bytes.IndexAny(id, "eE")
	if at < 1 || !digits.Only(id[:1]) {
		return false
	}
	fraction := id[1:at]
	hasFraction := len(fraction) > 1 && (fraction[0] == '.' || fraction[0] == ',') && digits.Only(fraction[1:])
	power, signed := bytes.CutPrefix(id[at+1:], []byte("+"))
	exponent, ok := digits.Parse(power)
	if !ok || len(power) != 2 || !hasFraction && (len(fraction) > 0 || !signed) {
		return false
	}
	lacksDigits := int(exponent) > max(len(fraction)-1, 0)
	return exponent >= longNumber || signed && lacksDigits
}

// meansMissing reports whether id is what R, Python, a database or a spreadsheet writes for no value.
func meansMissing(id []byte) bool {
	switch string(id) {
	case "NA", "<NA>", "N/A", "n/a", "#N/A", "nan", "NaN", "NAN", "NaT",
		"None", "NULL", "null", "(null)", `\N`, "undefined":
		return true
	}
	return false
}

// warnOfOddIDs mentions ids that were read as written, but may not have been meant.
func (s *Sink) warnOfOddIDs() {
	n := &s.nodes
	if n.missing.Count > 0 {
		s.Warnf("%s (first %s) was read as a node, and can be chosen as a seed; "+
			"if it stands for a missing value, remove the arcs that have it",
			input.Quote(n.firstMissing), s.place(n.missing.First))
	}
	mostlyNumbers := 5*n.words.Count <= s.Edges.Names.Len()
	if n.words.Count > 0 && mostlyNumbers {
		s.Warnf("most ids are numbers, but not %s %s (%d such in all); is that an arc?",
			input.Quote(n.firstWord), s.place(n.words.First), n.words.Count)
	}
	if whole, ok := strings.CutSuffix(n.firstWord, ".0"); ok && digits.Only(whole) {
		s.Notef("ids such as %s keep their decimal point, in lists of nodes too", input.Quote(n.firstWord))
	}
	mostLongAreRound := n.long >= 4 && 5*n.longRound >= 4*n.long
	if mostLongAreRound {
		s.Warnf("the long ids end in zeros after their 15th digit, as if a spreadsheet had rounded them, " +
			"which merges nodes; export them again as text")
	}
	if a, b := n.lookalikes(); a != "" {
		s.Warnf("the ids %+q and %+q were read as two nodes; if they are one, spell them alike", a, b)
	}
}

// place spells a line's number, which in a binary file is that of a row.
func (s *Sink) place(line int) string {
	if s.file.Magic != "" {
		return fmt.Sprint("in row ", line)
	}
	return fmt.Sprint("on line ", line)
}

// lookalikes returns two ids with the same [look].
func (t *nodeTable) lookalikes() (a, b string) {
	const examined = 1 << 16 // a habit of spelling shows early
	if t.words.Count == 0 {
		return "", ""
	}
	seen := map[string]string{}
	for node := range uint32(min(t.edges.Names.Len(), examined)) {
		id := t.edges.Names.Name(node)
		key := look(id)
		if other, ok := seen[key]; ok && key != "" {
			return other, id
		}
		seen[key] = id
	}
	return "", ""
}

// look is the same for ids that differ only in letter case, in how their accents
// are composed, in the marks around them, or as 12 does from 12.0 and 1.2e+01.
func look(id string) string {
	id = strings.TrimSuffix(strings.ToLower(norm.NFKC.String(id)), ".0")
	if strings.Contains(id, "e+") {
		if x, err := strconv.ParseFloat(id, 64); err == nil {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return strings.Trim(id, `@()[]'":,;.`)
}

// Rename gives every node a label in place of its id. The labels must all differ
// and pass [CheckID], and lines says where each stands. No node may be added after it.
func (s *Sink) Rename(labels []string, lines []int) error {
	s.nodes = nodeTable{edges: s.Edges, budget: s.nodes.budget, reserved: s.nodes.reserved}
	for node, label := range labels {
		s.nodes.take([]byte(label), lines[node])
	}
	return s.Edges.Rename(labels)
}
