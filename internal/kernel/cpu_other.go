//go:build (!amd64 && !arm64) || purego

package kernel

const vectorName = ""

const useVector, useAVX512 = false, false
