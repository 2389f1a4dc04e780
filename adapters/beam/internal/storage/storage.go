// Package storage reads and writes on the file systems that a program has registered
// with Beam.
package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// List returns the files that match a glob.
func List(ctx context.Context, glob string) ([]string, error) {
	system, err := filesystem.New(ctx, glob)
	if err != nil {
		return nil, err
	}
	paths, err := system.List(ctx, glob)
	return paths, errors.Join(err, system.Close())
}

var bookkeeping = regexp.MustCompile(`(^|[/\\])(\.[^/\\]*\.crc|_SUCCESS|_(common_)?metadata|_(committed|started)_[^/\\]*)$`)

// IsBookkeeping reports whether a file is one that Spark or Hadoop puts beside a table's parts.
func IsBookkeeping(path string) bool { return bookkeeping.MatchString(path) }

// Read calls use with the content of a file.
func Read(ctx context.Context, path string, use func(io.Reader) error) (err error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	file, err := system.OpenRead(ctx, path)
	if err != nil {
		return err
	}
	if err := errors.Join(use(file), file.Close()); errors.Is(err, syscall.EISDIR) {
		return fmt.Errorf("%s is a folder; name its parts with a glob that ends in /*", path)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Replace has fill write a temporary file, and renames that. A bundle that fails or
// runs twice therefore leaves the file whole or absent.
func Replace(ctx context.Context, path string, fill func(io.Writer) error) (err error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	temporary := path[:strings.LastIndexAny(path, `/\`)+1] + ".otari-" + rand.Text() + ".tmp"
	file, err := system.OpenWrite(ctx, temporary)
	if err != nil {
		return err
	}
	if err = errors.Join(fill(file), file.Close()); err == nil {
		err = filesystem.Rename(ctx, system, temporary, path)
	}
	if remover, ok := system.(filesystem.Remover); ok && err != nil {
		_ = remover.Remove(ctx, temporary) // The first error is the one to report.
	}
	return err
}
