package pages

import (
	"math"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
)

func TestLimitsOfBothVersionsAreSeen(t *testing.T) {
	for want, files := range map[float64]map[string]string{
		100: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "100\n"},
		200: {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "200\n"},
		300: {
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/1\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "300\n", "sys/fs/cgroup/x/memory.max": "1\n",
		},
		math.Inf(1): {"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != want {
			t.Errorf("%q: got %g, want %g", files, got, want)
		}
	}
}

func TestOnlyAProgramThatAsksGetsLargePages(t *testing.T) {
	advised := func() bool {
		defer runtime.KeepAlive(Make[byte](8 << 20))
		maps, err := os.ReadFile("/proc/self/smaps")
		if err != nil {
			t.Skip("the system does not show its advice:", err)
		}
		return strings.Contains(string(maps), " hg")
	}
	t.Setenv("GODEBUG", "disablethp=1")
	if Prepare(); advised() {
		t.Error("the heap is marked for large pages")
	}
	t.Setenv("GODEBUG", "")
	_, absent := os.Stat("/sys/kernel/mm/transparent_hugepage")
	if Prepare(); !prepared.Load() || absent == nil && !advised() {
		t.Error("the heap is not marked, although the program asked")
	}
}
