//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

const vectorName = "avx2"

var useVector = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT

// Asking for VNNI also leaves out the first processors with AVX-512, which it slows.
var useAVX512 = useVector && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VNNI
