package memory

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Machine returns the memory that this process can have before the system ends
// it, or 0 where that is unknown. It knows Linux, and the control groups with
// which containers and Slurm set their limits.
func Machine() int64 {
	var least int64
	take := func(text string, unit int64) {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 && (least == 0 || n*unit < least) {
			least = n * unit
		}
	}
	if _, rest, ok := strings.Cut(read("/proc/meminfo"), "MemAvailable:"); ok {
		kilobytes, _, _ := strings.Cut(rest, "kB")
		take(kilobytes, 1024)
	}
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(rest, ":")
		limit, ok := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controller]
		for above := ""; ok && group != above; above, group = group, filepath.Dir(group) {
			take(read(filepath.Join("/sys/fs/cgroup", controller, group, limit)), 1)
		}
	}
	return least
}

func read(path string) string {
	text, _ := os.ReadFile(path) // a missing file sets no limit
	return string(text)
}
