//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

func groupOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Gid) }

// LimitProcess holds every file that the process makes from now on to these readers. It is for a command whose files
// a library writes.
func (r Readers) LimitProcess() {
	if !r.allows(os.Getegid()) {
		r.denied |= 0o070
	}
	syscall.Umask(syscall.Umask(0o077) | int(r.denied))
}
