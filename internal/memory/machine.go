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
		n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		if err != nil || n <= 0 {
			return // no limit, which is also written "max"
		}
		if least == 0 || n*unit < least {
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
		file, ok := limitFiles[controller]
		if !ok {
			continue
		}
		// The limits of all groups up to the root apply.
		for child := ""; group != child; child, group = group, filepath.Dir(group) {
			take(read(filepath.Join("/sys/fs/cgroup", controller, group, file)), 1)
		}
	}
	return least
}

// limitFiles names the file that holds the limit, by the controller of cgroup v2 and v1.
var limitFiles = map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}

func read(path string) string {
	text, _ := os.ReadFile(path) // a missing file sets no limit
	return string(text)
}
