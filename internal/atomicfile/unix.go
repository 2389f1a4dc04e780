//go:build unix

package atomicfile

import (
	"errors"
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

func canKeepOwner(old fs.FileInfo) bool {
	return os.Geteuid() == 0 || int(old.Sys().(*syscall.Stat_t).Uid) == os.Geteuid()
}

// keepOwner gives a file the owner and the group of another.
func keepOwner(file *os.File, old fs.FileInfo) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	has, wants := info.Sys().(*syscall.Stat_t), old.Sys().(*syscall.Stat_t)
	if has.Uid == wants.Uid && has.Gid == wants.Gid {
		return nil
	}
	return file.Chown(int(wants.Uid), int(wants.Gid))
}

// syncPath makes a folder's entries last. Not every file system can, nor can a folder that may not be read.
func syncPath(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
