//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func fillNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func TestAReplacedFileKeepsItsOwnerAndMode(t *testing.T) {
	t.Chdir(t.TempDir())
	user, group := os.Geteuid(), os.Getegid()
	if user == 0 {
		user, group = 1234, 5678
	}
	fixture.Check(t, errors.Join(os.WriteFile("f", nil, 0o600), os.Chown("f", user, group), os.Chmod("f", 0o664)))
	fixture.Check(t, Write("f", fillNew))
	info, err := os.Stat("f")
	fixture.Check(t, err)
	if got := info.Sys().(*syscall.Stat_t); int(got.Uid) != user || int(got.Gid) != group || info.Mode() != 0o664 {
		t.Errorf("got %d:%d and %v, want %d:%d and the old mode", got.Uid, got.Gid, info.Mode(), user, group)
	}
}

func TestAReadOnlyFileIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Check(t, os.WriteFile("f", []byte("old"), 0o444))
	err := Write("f", fillNew)
	if text, _ := os.ReadFile("f"); err == nil || !strings.Contains(err.Error(), "read-only") || string(text) != "old" {
		t.Errorf("got %v, and the file has %q", err, text)
	}
}

func TestAnotherGroupMayNotRead(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Check(t, Readers{denied: 0o007, groups: []int{os.Getegid() + 4321}}.Write("f", fillNew))
	if info, err := os.Stat("f"); err != nil || info.Mode() != 0o600 {
		t.Errorf("got %v, %v", info.Mode(), err)
	}
}

func TestSuccessMeansSynced(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Cleanup(func() { syncFolder = syncPath })
	var synced []string
	syncFolder = func(path string) error {
		if _, err := os.Stat("d/f"); err == nil {
			synced = append(synced, path)
		}
		return syncPath(path)
	}
	if fixture.Check(t, errors.Join(os.Mkdir("d", 0o700), Write("d/f", fillNew))); !slices.Equal(synced, []string{"d"}) {
		t.Errorf("after the rename, %q were synced", synced)
	}
	syncFolder = func(string) error { return syscall.EIO }
	if err := Write("d/f", fillNew); !errors.Is(err, syscall.EIO) {
		t.Errorf("a failure to sync gave %v", err)
	}
}

func TestAFailedRenameLosesNothingWithoutLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Cleanup(func() { link, rename = os.Link, os.Rename })
	link = func(_, _ string) error { return errors.ErrUnsupported }
	rename = func(from, to string) error {
		if strings.HasSuffix(from, ".tmp") {
			return syscall.EIO
		}
		return os.Rename(from, to)
	}
	var b Batch
	fixture.Check(t, errors.Join(os.WriteFile("f", []byte("old"), 0o600), b.Write("f", fillNew), b.Write("g", fillNew)))
	err := b.Commit()
	left, _ := os.ReadDir(".")
	if text, _ := os.ReadFile("f"); !errors.Is(err, syscall.EIO) || string(text) != "old" || len(left) != 1 {
		t.Errorf("got %v, with %q among %v", err, text, left)
	}
}
