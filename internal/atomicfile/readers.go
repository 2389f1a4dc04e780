package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Readers says who may read all of some inputs, and so what is made from them. The zero value allows anyone.
type Readers struct {
	denied fs.FileMode
	groups []int // of those that their group may read, but not everyone
}

// Add counts a file, or a folder with all that is in it. It passes over what it cannot find.
func (r *Readers) Add(path string) {
	resolved, _ := filepath.EvalSymlinks(path)
	_ = filepath.WalkDir(resolved, func(part string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(part); err == nil {
			r.AddInfo(info)
		}
		return nil
	})
}

// AddInfo counts one file or folder. The mode of a pipe or a terminal says nothing of its data.
func (r *Readers) AddInfo(info fs.FileInfo) {
	switch mode := info.Mode(); {
	case !mode.IsRegular() && !mode.IsDir() || mode&0o004 != 0:
	case mode&0o040 != 0:
		r.denied, r.groups = r.denied|0o007, append(r.groups, groupOf(info))
	default:
		r.denied |= 0o077
	}
}

// create makes a new file that no one else may read.
func (r Readers) create(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666&^r.denied)
	if err != nil || r.groups == nil {
		return file, err
	}
	info, err := file.Stat()
	if err == nil && !r.allows(groupOf(info)) {
		err = file.Chmod(info.Mode() &^ 0o070)
	}
	return file, err
}

func (r Readers) allows(group int) bool {
	return !slices.ContainsFunc(r.groups, func(other int) bool { return other != group })
}
