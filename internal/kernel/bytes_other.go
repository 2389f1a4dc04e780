//go:build !arm64 || purego

package kernel

const useBytes = false

func byteTileVector([]float64, int, []int16, int, []int16, int) {
	panic("kernel: assembly called in a build without it")
}
