//go:build !purego

package kernel

import (
	"os"
	"testing"
)

// TestMain runs everything for each instruction set that the processor has.
func TestMain(m *testing.M) {
	code := m.Run()
	if useAVX512 {
		useAVX512 = false
		code |= m.Run()
	}
	os.Exit(code)
}
