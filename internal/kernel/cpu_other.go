//go:build !amd64 || purego

package kernel

const useAVX2, useAVX512 = false, false

const unreachable = "kernel: assembly called in a build without it"
