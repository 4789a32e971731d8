package data

import (
	"encoding/binary"
	"errors"
	"slices"
)

// A fill records which of a topic's stored rows gained a link in one import.
// It stays in the topic's file, so that an older snapshot can take it back.
// No cell is filled twice, so all of a topic's fills take a few bytes a row at most.
type fill struct {
	Commit int64  `json:"commit"`
	Column string `json:"column"`
	// Runs are uvarints: a number of rows that were passed over, a number that
	// were filled, and so on in turn.
	Runs []byte `json:"runs"`
}

// fillsOf describes a [rowSet]'s gains.
func fillsOf(gained []uint8, commit int64) []fill {
	var fills []fill
	for k, column := range linkColumns {
		var runs []byte
		start, inRun := 0, false
		for i := 0; i <= len(gained); i++ {
			if filled := i < len(gained) && gained[i]&(1<<k) != 0; filled != inRun {
				runs = binary.AppendUvarint(runs, uint64(i-start))
				start, inRun = i, filled
			}
		}
		if runs != nil {
			fills = append(fills, fill{Commit: commit, Column: column, Runs: runs})
		}
	}
	return fills
}

// undo empties the cells that f filled. Rows may be fewer than they were then.
func (f fill) undo(rows []Retweet) error {
	k := slices.Index(linkColumns[:], f.Column)
	for runs, inRun := f.Runs, false; len(runs) > 0; inRun = !inRun {
		length, size := binary.Uvarint(runs)
		if size <= 0 || k < 0 {
			return errors.New("its list of filled cells is unreadable")
		}
		run := rows[:min(length, uint64(len(rows)))]
		if inRun {
			for i := range run {
				*run[i].links()[k] = ""
			}
		}
		runs, rows = runs[size:], rows[len(run):]
	}
	return nil
}
