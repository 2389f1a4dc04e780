package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestWriteReplacesAllOrNothing(t *testing.T) {
	dir, failure := t.TempDir(), errors.New("the disk is full")
	path, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	fixture.Check(t, os.WriteFile(path, []byte("old"), 0o600))
	fixture.Check(t, os.Symlink(path, link))
	before, err := os.Stat(path)
	fixture.Check(t, err)
	for _, c := range []struct {
		err  error
		want string
	}{{failure, "old"}, {nil, "new"}} {
		err := Write(link, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return errors.Join(err, c.err)
		})
		got, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(dir)
		after, _ := os.Stat(path)
		if !errors.Is(err, c.err) || string(got) != c.want || len(entries) != 2 || after.Mode() != before.Mode() {
			t.Errorf("got %v, the content %q, the files %v and the mode %v", err, got, entries, after.Mode())
		}
	}
}

func TestAbandonLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	err := Write(filepath.Join(dir, "file"), func(io.Writer) error {
		Abandon()
		return nil
	})
	if entries, _ := os.ReadDir(dir); err == nil || len(entries) != 0 {
		t.Errorf("got %v and the files %v", err, entries)
	}
}

func TestAnErrorNamesTheFileThatWasAskedFor(t *testing.T) {
	err := Write(filepath.Join(t.TempDir(), "absent", "file"), func(io.Writer) error { return nil })
	if !errors.Is(err, os.ErrNotExist) || strings.Contains(err.Error(), prefix) {
		t.Errorf("got %v", err)
	}
}

func TestABatchThatCannotFinishPutsTheOldFilesBack(t *testing.T) {
	t.Chdir(t.TempDir())
	var b Batch
	for _, err := range []error{
		os.WriteFile("old", []byte("old"), 0o600),
		b.Write("old", func(io.Writer) error { return nil }), b.Write("new", func(io.Writer) error { return nil }), b.Write("blocked", func(io.Writer) error { return nil }),
		os.Mkdir("blocked", 0o700),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	err := b.Commit()
	left, _ := os.ReadDir(".")
	if text, _ := os.ReadFile("old"); err == nil || string(text) != "old" || len(left) != 2 {
		t.Errorf("got %v, with %q among %v", err, text, left)
	}
}
