// Package pages allocates large slices on large pages, where the system has them.
//
// The first write to each small page is a fault, and in a virtual machine those can take
// longer than the work that fills the slice.
package pages

import (
	"runtime"
	"runtime/debug"
	"unsafe"
)

// Make is like make([]T, n).
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= 1<<18 {
		preferHuge(uintptr(unsafe.Pointer(unsafe.SliceData(values))), size)
	}
	return values
}

// Prepare puts the first part of the heap on large pages, small objects included. It is for
// the start of a program. The memory is only reserved, and not touched.
func Prepare() {
	if runtime.GOOS == "linux" {
		runtime.KeepAlive(Make[byte](256 << 20))
		debug.FreeOSMemory()
	}
}
