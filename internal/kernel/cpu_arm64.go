//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

const vectorName = "neon"

// Every arm64 processor has NEON.
const useVector, useAVX512 = true, false

var useBytes = cpu.ARM64.HasASIMDDP
