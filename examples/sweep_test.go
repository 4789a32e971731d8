//go:build unix

// Package examples tests the examples that are not Go programs.
package examples

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Slurm states a job's memory by the node, by the CPU, or not at all.
func TestSweepJobFindsItsMemory(t *testing.T) {
	bin := t.TempDir()
	if err := os.WriteFile(filepath.Join(bin, "solve"), []byte("#!/bin/sh\necho \"$@\"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	for memory, want := range map[string]string{
		"SLURM_MEM_PER_NODE=4000": " --max-memory 3600MB",
		"SLURM_MEM_PER_CPU=1000":  " --max-memory 1800MB",
		"SLURM_MEM_PER_NODE=0":    "", // all that the node has
		"":                        "",
	} {
		job := exec.Command("bash", "sweep.sbatch", "--out", "grid")
		job.Env = append(strings.Fields(memory), "PATH="+bin, "SLURM_CPUS_PER_TASK=2",
			"SLURM_ARRAY_TASK_ID=3", "SLURM_ARRAY_TASK_MIN=1", "SLURM_ARRAY_TASK_COUNT=6")
		out, err := job.CombinedOutput()
		if err != nil || string(out) != "sweep --out grid --shard 3/6 --threads 2"+want+"\n" {
			t.Errorf("with %q: %v, %s", memory, err, out)
		}
	}
}
