package pages

import "golang.org/x/sys/unix"

// preferHuge advises the system on all the large pages that a range touches. It is only
// advice, so it is harmless to the neighbors, and so is failure.
func preferHuge(start, size uintptr) {
	const huge = 2 << 20
	first, end := start&^(huge-1), (start+size+huge-1)&^(huge-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE)
}
