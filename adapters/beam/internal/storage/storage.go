// Package storage reads and writes on the file systems that a program has registered
// with Beam.
package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/go-otari/otari/adapters/internal/lake"
)

// List returns the files that match a glob.
func List(ctx context.Context, glob string) ([]string, error) {
	if err := checkName(glob); err != nil {
		return nil, err
	}
	system, err := filesystem.New(ctx, glob)
	if err != nil {
		return nil, err
	}
	paths, err := system.List(ctx, glob)
	return paths, errors.Join(err, system.Close())
}

// Check refuses a glob whose files would be misread. It leaves one that it cannot list to the pipeline.
func Check(ctx context.Context, glob string) error {
	if err := checkName(glob); err != nil {
		return err
	}
	paths, _ := List(ctx, glob)
	logs := map[string]bool{}
	exists := func(log string) bool {
		if _, known := logs[log]; !known {
			entries, _ := List(ctx, log+"/*")
			logs[log] = len(entries) > 0
		}
		return logs[log]
	}
	for _, path := range paths {
		if absolute, err := filepath.Abs(path); err == nil && !strings.Contains(path, "://") {
			path = filepath.ToSlash(absolute)
		}
		if lake.Within(path, exists) {
			return fmt.Errorf("%s: %w", glob, lake.ErrTable)
		}
		if err := checkName(path); err != nil {
			return err
		}
	}
	return nil
}

var (
	unreachable = regexp.MustCompile(`^(gs|s3)://.*[%#?]`)
	earlyRange  = regexp.MustCompile(`^(gs|s3)://[^*]*\[`)
)

// checkName refuses a key in a bucket that Beam would parse as a URL, and so take for another. It also refuses a range
// before the first *, since Beam lists only the keys that begin with all of that text.
func checkName(path string) error {
	switch {
	case unreachable.MatchString(path):
		return fmt.Errorf("%s: Beam cannot reach a key with %%, # or ? in a bucket; rename it", path)
	case earlyRange.MatchString(path):
		return fmt.Errorf("%s: in a bucket, Beam matches nothing with a [ before the first *; put a * before it", path)
	}
	return nil
}

// CheckOutput refuses a name under which Replace would fail. Beam renames in S3 without escaping the old name.
func CheckOutput(path string) error {
	if strings.HasPrefix(path, "s3://") && strings.Contains(path, "+") {
		return fmt.Errorf("%s: Beam cannot rename a key with + in S3; name another", path)
	}
	return checkName(path)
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
	if err := CheckOutput(path); err != nil {
		return err
	}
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
