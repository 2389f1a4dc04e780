// Package atomicfile replaces a file all at once or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Write has fill write a temporary file, and renames that to path. It follows a
// symbolic link and keeps the permissions of a file that it replaces. A device or
// pipe, which cannot be replaced, is written in place, and so is a file that the process
// has open under a name such as /dev/stdout.
func Write(path string, fill func(io.Writer) error) error {
	err := write(path, fill)
	if failure := (*fs.PathError)(nil); errors.As(err, &failure) && strings.HasPrefix(filepath.Base(failure.Path), prefix) {
		return fmt.Errorf("write %s: %w", path, failure.Err)
	}
	return err
}

// prefix begins the names of temporary files.
const prefix = ".otari-"

// unfinished holds the paths of the temporary files in use.
var unfinished sync.Map

// Abandon removes the temporary files of writes under way, before the process exits.
func Abandon() {
	for path := range unfinished.Range {
		_ = os.Remove(path.(string)) // Nothing more can be done.
	}
}

func write(path string, fill func(io.Writer) error) error {
	path, descriptor, err := resolve(path)
	if err != nil {
		return err
	}
	old, err := os.Stat(path)
	exists := err == nil
	switch {
	case descriptor == 1:
		return fillBuffered(os.Stdout, fill)
	case descriptor == 2:
		return fillBuffered(os.Stderr, fill)
	case descriptor >= 0 || exists && !old.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		return errors.Join(fillBuffered(file, fill), file.Close())
	}
	temporary := filepath.Join(filepath.Dir(path), prefix+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	unfinished.Store(temporary, nil)
	defer unfinished.Delete(temporary)
	defer os.Remove(temporary) //nolint:errcheck // After the rename there is nothing to remove.
	if exists {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = fillBuffered(file, fill)
	}
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func fillBuffered(w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
