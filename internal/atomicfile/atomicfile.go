// Package atomicfile replaces files all at once or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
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
// symbolic link and keeps the owner, group and mode of a file that it replaces, which must be writable. A device or
// pipe, which cannot be replaced, is written in place, and so is a file that the process
// has open under a name such as /dev/stdout.
func Write(path string, fill func(io.Writer) error) error { return Readers{}.Write(path, fill) }

// Write is like the function, and makes a new file for these readers alone.
func (r Readers) Write(path string, fill func(io.Writer) error) error {
	b := Batch{Readers: r}
	if err := b.Write(path, fill); err != nil {
		return err
	}
	return b.Commit()
}

// Batch replaces several files together. The zero value is ready to use.
type Batch struct {
	Readers Readers // of the new ones
	staged  []staged
}

type staged struct{ temporary, path string }

// These are variables so that tests can make them fail, or watch them.
var (
	link       = os.Link
	rename     = os.Rename
	syncFolder = syncPath
)

// Commit puts the files in their places, and syncs their folders. If one cannot be placed, it puts the old ones back.
func (b *Batch) Commit() (err error) {
	defer b.Discard()
	committing.Lock()
	defer committing.Unlock()
	var undo []func() error
	for k, s := range b.staged {
		_, absent := os.Lstat(s.path)
		backup := s.temporary + ".old"
		if absent == nil && k < len(b.staged)-1 { // If the last fails, nothing has replaced it.
			if link(s.path, backup) != nil { // Not every file system has links.
				err = rename(s.path, backup)
			}
			if err == nil {
				undo = append(undo, func() error { return rename(backup, s.path) })
			}
		}
		if err == nil {
			err = rename(s.temporary, s.path)
		}
		if err != nil {
			return b.restore(err, undo)
		}
		if absent != nil {
			undo = append(undo, func() error { return os.Remove(s.path) })
		}
	}
	b.removeBackups()
	for _, s := range b.staged {
		err = cmp.Or(err, syncFolder(filepath.Dir(s.path)))
	}
	return err
}

// restore undoes a commit that has failed. If it cannot, the backups stay, and the error names them.
func (b *Batch) restore(cause error, undo []func() error) error {
	var failures []error
	for _, back := range undo {
		failures = append(failures, back())
	}
	if err := errors.Join(failures...); err != nil {
		return errors.Join(cause, err)
	}
	b.removeBackups()
	return cause
}

func (b *Batch) removeBackups() {
	for _, s := range b.staged {
		_ = os.Remove(s.temporary + ".old") // Most have none.
	}
}

// Discard removes the files that have not been committed.
func (b *Batch) Discard() {
	for _, s := range b.staged {
		_ = os.Remove(s.temporary) // After a rename there is nothing to remove.
		unfinished.Delete(s.temporary)
	}
	b.staged = nil
}

// Write is like the function, but leaves the renaming to Commit. If it fails, it discards the whole batch.
func (b *Batch) Write(path string, fill func(io.Writer) error) error {
	err := b.write(path, fill)
	if err != nil {
		b.Discard()
	}
	if failure := (*fs.PathError)(nil); errors.As(err, &failure) && strings.HasPrefix(filepath.Base(failure.Path), prefix) {
		return fmt.Errorf("write %s: %w", path, failure.Err)
	}
	return err
}

// prefix begins the names of temporary files.
const prefix = ".otari-"

// unfinished holds the paths of the temporary files in use.
var unfinished sync.Map

var committing sync.Mutex

// Abandon removes the temporary files of writes under way, before the process exits.
func Abandon() {
	committing.Lock() // No batch is to be left half done.
	defer committing.Unlock()
	for path := range unfinished.Range {
		_ = os.Remove(path.(string)) // Nothing more can be done.
	}
}

func (b *Batch) write(path string, fill func(io.Writer) error) error {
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
	if err := Check(path); err != nil {
		return err
	}
	temporary := filepath.Join(filepath.Dir(path), prefix+rand.Text()+".tmp")
	readers := b.Readers
	if exists {
		readers = Readers{denied: 0o077} // Until it has the old one's.
	}
	file, err := readers.create(temporary)
	if file == nil {
		return err
	}
	unfinished.Store(temporary, nil)
	b.staged = append(b.staged, staged{temporary, path})
	if exists && err == nil {
		err = cmp.Or(keepOwner(file, old), file.Chmod(old.Mode()))
	}
	if err == nil {
		err = fillBuffered(file, fill)
	}
	if err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Check refuses a file that Write would not replace: one that is read-only, or that would change hands.
func Check(path string) error {
	old, err := os.Stat(path)
	switch {
	case err != nil || !old.Mode().IsRegular():
		return nil
	case old.Mode()&0o200 == 0:
		return fmt.Errorf("cannot write %s: it is read-only", path)
	case !canKeepOwner(old):
		return fmt.Errorf("cannot write %s: it is another user's, and would become yours", path)
	}
	return nil
}

func fillBuffered(w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
