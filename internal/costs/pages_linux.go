package costs

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for large pages behind a table, which saves a fault for
// every 4 KiB when it is first written. It is only advice, so failure is harmless.
func preferHugePages(table []float64) {
	if len(table) < 1<<19 {
		return
	}
	start := unsafe.Pointer(unsafe.SliceData(table))
	skip := int(-uintptr(start) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(unsafe.Slice((*byte)(start), 8*len(table))[skip:], unix.MADV_HUGEPAGE)
}
