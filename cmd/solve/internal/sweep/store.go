package sweep

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/words"
)

// A sweep's folder keeps its answers in parts/, a few to a file. Each file is
// written once and stands alone, so shards can share a folder without a lock.
const (
	partsFolder = "parts"
	partFormat  = "tapdip-sweep-part"
	partVersion = 2
)

// part is a file of answers.
type part struct {
	Format   string          `json:"format"`
	Version  int             `json:"version"`
	Checksum uint32          `json:"crc32"` // of Content, without white space
	Content  json.RawMessage `json:"content"`
}

type content struct {
	Sweep identity `json:"sweep"`
	Rows  []Row    `json:"rows"`
}

// identity describes the sweep that answers belong to.
type identity struct {
	Fingerprint string             `json:"fingerprint"` // of everything that decides them
	Settings    int                `json:"settings"`
	Graph       dip.GraphInfo      `json:"graph"`
	Deadline    float64            `json:"deadline"`
	Context     planreport.Context `json:"context"`
	Warnings    []string           `json:"warnings"`
	Program     string             `json:"program"` // that solved the part; see [Program]
}

// store is the answers of one sweep, by their setting's index.
type store struct {
	identity
	dir      string
	rows     map[int]Row
	solvedBy map[int]string // each row's program
}

func newStore(dir string) *store {
	return &store{dir: dir, rows: map[int]Row{}, solvedBy: map[int]string{}}
}

func (j Job) openStore(settings int) (*store, error) {
	graph := j.Graph.Info()
	graph.Notes = j.allWithFlags(graph.Notes)
	s := newStore(j.Dir)
	s.identity = identity{
		Settings: settings,
		Graph:    graph,
		Deadline: j.Grid.Problem.Deadline,
		Context:  j.Context,
		Warnings: j.allWithFlags(j.Warnings),
		Program:  j.Program,
	}
	if j.Dir == "" {
		return s, nil
	}
	s.Fingerprint = j.fingerprint()
	if err := s.read(j.Dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return s, nil
}

func (j Job) allWithFlags(messages []string) (named []string) {
	for _, message := range messages {
		named = append(named, j.WithFlags(message))
	}
	return named
}

// fingerprint must stay the same for the same sweep in later versions, or their
// users could not resume. So it spells each setting out.
func (j Job) fingerprint() string {
	h, p, o := sha256.New(), j.Grid.Problem, j.Options
	fmt.Fprintln(h, j.Graph.Fingerprint(), j.Grid.Rates, j.Grid.Goals, j.Grid.Trends)
	fmt.Fprintln(h, p.Prob, p.Delay, p.KeepInFlight, p.Deadline, p.Chance)
	fmt.Fprintln(h, o.Method, o.Epsilon, o.Delta, o.Runs, o.Seed)
	for _, g := range p.Groups {
		fmt.Fprintf(h, "group %q %q %d %g\n", g.Name, g.Members, g.Goal, g.Deadline)
	}
	for _, c := range p.Candidates {
		fmt.Fprintf(h, "candidate %q %g\n", c.ID, c.Cost)
	}
	if p.Model == dip.LinearThreshold {
		fmt.Fprintln(h, "model", p.Model)
	}
	if len(p.Active) > 0 {
		fmt.Fprintf(h, "active %q\n", slices.Compact(slices.Sorted(slices.Values(p.Active))))
	}
	if p.Values != nil {
		fmt.Fprintln(h, "values", j.Grid.GoalValues, p.Values.Others)
		for _, g := range p.Groups {
			fmt.Fprintln(h, g.GoalValue)
		}
		for _, id := range slices.Sorted(maps.Keys(p.Values.ByID)) {
			fmt.Fprintf(h, "%q %g\n", id, p.Values.ByID[id])
		}
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

// read adds the answers in a sweep's folder. An empty store takes their identity.
func (s *store) read(dir string) error {
	entries, err := os.ReadDir(filepath.Join(dir, partsFolder))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		path := filepath.Join(dir, partsFolder, entry.Name())
		c, err := readPart(path)
		if err != nil {
			return err
		}
		if s.Fingerprint == "" {
			s.identity = c.Sweep
		}
		if c.Sweep.Fingerprint != s.Fingerprint {
			return fmt.Errorf("%s belongs to a sweep with another graph or other settings; "+
				"give each sweep a folder of its own", path)
		}
		s.remember(c)
	}
	return nil
}

func (s *store) remember(c content) {
	for _, row := range c.Rows {
		s.rows[row.Index] = row
		s.solvedBy[row.Index] = c.Sweep.Program
	}
}

func readPart(path string) (c content, err error) {
	file, err := input.Open(path, input.Options{})
	if err != nil {
		return c, err
	}
	defer file.Close()
	var p part
	err = json.NewDecoder(file).Decode(&p)
	if p.Format == partFormat && p.Version > partVersion {
		return c, fmt.Errorf("%s has format version %d, and this tapdip reads up to %d; upgrade tapdip",
			path, p.Version, partVersion)
	}
	if err != nil || !p.intact() || json.Unmarshal(p.Content, &c) != nil {
		return c, fmt.Errorf("%s is damaged; delete it and run the sweep again, which solves only what is missing", path)
	}
	if p.Version == 1 {
		c.upgrade()
	}
	return c, nil
}

func (p part) intact() bool {
	var compact bytes.Buffer
	if p.Format != partFormat || json.Compact(&compact, p.Content) != nil {
		return false
	}
	return crc32.ChecksumIEEE(compact.Bytes()) == p.Checksum
}

// upgrade fills in what a part of version 1 leaves out.
func (c *content) upgrade() {
	c.Sweep.Program = "an earlier build of version " + c.Sweep.Context.Version
	for i, row := range c.Rows {
		c.Rows[i].FallsShort = row.Error == "" && !row.Certified && row.ShareOfGoal < 1
	}
}

// add keeps rows, which must be in order.
func (s *store) add(rows []Row) error {
	c := content{Sweep: s.identity, Rows: rows}
	s.remember(c)
	if s.dir == "" {
		return nil
	}
	text, err := json.Marshal(c)
	if err != nil {
		return err
	}
	name := fmt.Sprintf("%06d-%06d.json", rows[0].Index, rows[len(rows)-1].Index)
	p := part{Format: partFormat, Version: partVersion, Checksum: crc32.ChecksumIEEE(text), Content: text}
	return atomicfile.Write(filepath.Join(s.dir, partsFolder, name), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(p)
	})
}

// Merge joins the answers in folders, which together must hold a whole sweep.
func Merge(dirs []string) (*Result, error) {
	s := newStore("")
	for _, dir := range dirs {
		// A shard of a small grid may have had nothing to do.
		if err := s.read(dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	if len(s.rows) == 0 {
		return nil, fmt.Errorf("found no answers in %s; name the --out folder of 'solve sweep'", strings.Join(dirs, ", "))
	}
	for i := range s.Settings {
		if _, ok := s.rows[i]; !ok {
			return nil, fmt.Errorf("only %s of the %s are done, and the first one missing is number %d; "+
				"run the shards again, which solves only what is missing",
				words.Count(len(s.rows)), words.Counted(s.Settings, "setting"), i+1)
		}
	}
	return s.result(0, s.Settings), nil
}
