// Package pages allocates large slices on large pages, where the system has them and the program has asked for them.
//
// The first write to each small page is a fault, and in a virtual machine those can take
// longer than the work that fills the slice.
package pages

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unsafe"
)

// prepared says that the program wants large pages. A library must not decide that for it.
var prepared atomic.Bool

// Make is like make([]T, n).
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= 1<<18 && prepared.Load() {
		preferHuge(uintptr(unsafe.Pointer(unsafe.SliceData(values))), size)
	}
	return values
}

// Prepare has Make use large pages, and puts the first part of the heap on them, small objects included. It is for
// the start of a command. The memory is only reserved, and not touched.
func Prepare() {
	if runtime.GOOS == "linux" && !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		prepared.Store(true)
		runtime.KeepAlive(Make[byte](256 << 20))
		debug.FreeOSMemory()
	}
}
