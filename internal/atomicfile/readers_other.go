//go:build !unix

package atomicfile

import "io/fs"

func groupOf(fs.FileInfo) int { return 0 }

// LimitProcess does nothing where files have no modes.
func (Readers) LimitProcess() {}
