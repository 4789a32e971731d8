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
	"os"
	"path/filepath"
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
	partVersion = 1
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
}

// store is the answers of one sweep, by their setting's index.
type store struct {
	identity
	dir  string
	rows map[int]Row
}

func (j Job) openStore(settings int) (*store, error) {
	s := &store{identity{"", settings, j.Graph.Info(), j.Grid.Problem.Deadline, j.Context, j.Warnings}, j.Dir, map[int]Row{}}
	if j.Dir == "" {
		return s, nil
	}
	s.Fingerprint = j.fingerprint()
	if err := s.read(j.Dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return s, nil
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
			return fmt.Errorf("%s belongs to a sweep with another graph or other settings; give each sweep a folder of its own", path)
		}
		for _, row := range c.Rows {
			s.rows[row.Index] = row
		}
	}
	return nil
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
		return c, fmt.Errorf("%s has format version %d, and this tapdip reads up to %d; upgrade tapdip", path, p.Version, partVersion)
	}
	var compact bytes.Buffer
	if err != nil || p.Format != partFormat || json.Compact(&compact, p.Content) != nil ||
		crc32.ChecksumIEEE(compact.Bytes()) != p.Checksum || json.Unmarshal(p.Content, &c) != nil {
		return c, fmt.Errorf("%s is damaged; delete it and run the sweep again, which solves only what is missing", path)
	}
	return c, nil
}

// add keeps rows, which must be in order.
func (s *store) add(rows []Row) error {
	for _, row := range rows {
		s.rows[row.Index] = row
	}
	if s.dir == "" {
		return nil
	}
	text, err := json.Marshal(content{s.identity, rows})
	if err != nil {
		return err
	}
	name := fmt.Sprintf("%06d-%06d.json", rows[0].Index, rows[len(rows)-1].Index)
	return atomicfile.Write(filepath.Join(s.dir, partsFolder, name), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(part{partFormat, partVersion, crc32.ChecksumIEEE(text), text})
	})
}

// Merge joins the answers in folders, which together must hold a whole sweep.
func Merge(dirs []string) (*Result, error) {
	s := &store{rows: map[int]Row{}}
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
			return nil, fmt.Errorf("only %s of the %s are done, and the first one missing is number %d; run the shards again, which solves only what is missing",
				words.Count(len(s.rows)), words.Counted(s.Settings, "setting"), i+1)
		}
	}
	return s.result(0, s.Settings), nil
}
