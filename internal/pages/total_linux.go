package pages

import (
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Total returns the most bytes that a process can have, swap included, or infinity if that is unknown.
func Total() float64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return math.Inf(1)
	}
	memory := float64(info.Totalram) * float64(info.Unit)
	text, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // A container may have less.
	if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		memory = min(memory, limit)
	}
	return memory + float64(info.Totalswap)*float64(info.Unit)
}
