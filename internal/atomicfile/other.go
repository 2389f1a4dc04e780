//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// Files here have no owners or modes of that kind, and folders cannot be synced.

func groupOf(fs.FileInfo) int               { return 0 }
func canKeepOwner(fs.FileInfo) bool         { return true }
func keepOwner(*os.File, fs.FileInfo) error { return nil }
func syncPath(string) error                 { return nil }

// LimitProcess does nothing.
func (Readers) LimitProcess() {}
