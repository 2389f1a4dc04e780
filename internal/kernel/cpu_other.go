//go:build !amd64 || purego

package kernel

const useAVX2 = false

// These stand in for the assembly so that its callers compile.

func reduceAVX2([]float64, []float64, []float64, []float64, []float64, float64, float64) float64 {
	panic(unreachable)
}

func selectAVX2([]int32, []float64, []float64, []float64, []float64, float64, float64) int {
	panic(unreachable)
}

func heavyAVX2([]int32, []float64, []float64, []float64, float64, float64) int { panic(unreachable) }

func scatterAVX2(*float64, []int32, []float64, []float64, []float64, []float64, float64, float64) {
	panic(unreachable)
}

func entropicAVX2(*[6]float64, []float64, []float64, []float64, []float64, []float64, []float64, float64, float64) {
	panic(unreachable)
}

func quadraticAVX2(*[6]float64, []float64, []float64, []float64, []float64, []float64, []float64, float64, float64) {
	panic(unreachable)
}

func dotTileAVX2([]float64, int, []float64, int, []float64) { panic(unreachable) }

func squaredTileAVX2([]float64, int, []float64, int, []float64) { panic(unreachable) }

func absoluteTileAVX2([]float64, int, []float64, int, []float64) { panic(unreachable) }

func innerAVX2([]float64, []float64) float64 { panic(unreachable) }

func narrowAVX2([]float32, []float64, []float64, []float64, float64, float64) float32 {
	panic(unreachable)
}

func powersAVX2(*[3]float32, []float32, []float32, float32, float32) { panic(unreachable) }

func spreadAVX2([]float32, []float32, []float32, []float32, float32, float32, float32, float32) {
	panic(unreachable)
}

func aboveAVX2([]int32, []float32, []float32, float32) int { panic(unreachable) }

func integerTileAVX2([]float64, int, []int16, int, []int16) { panic(unreachable) }

const unreachable = "kernel: assembly called in a build without it"
