// Package spec holds what the kernels of all instruction sets have in common.
package spec

import "math"

const (
	evaluate        = "(sums *[6]float64, level, mass, penalty, curvature, reduced, smoothing []float64, potential, rowSmoothing float64)"
	evaluateSingles = "(sums *[6]float32, level, mass, curvature, saving, smoothing []float32, potential, rowSmoothing float32)"
	tile            = "(dst []float64, dstStride int, x []float64, xStride int, panel []float64, steps int)"
	wholeTile       = "(dst []float64, dstStride int, x []int16, xStride int, panel []int16, steps int)"
	chosen          = "(dst []float64, dstStride int, x, y []float64, dim int, columns []int32)"
)

// Signatures holds each kernel's parameters and result.
var Signatures = map[string]string{
	"above":            "(dst []int32, powers, threshold []float32, scale float32) int",
	"absoluteTile":     tile,
	"addSingles":       "(masses, moments, curvatures, firsts, seconds, level, mass, curvature []float32, base, tilt, offset, slope float32)",
	"chosenRow":        chosen,
	"chosenTile":       chosen,
	"dotTile":          tile,
	"entropic":         evaluate,
	"entropicSingles":  evaluateSingles,
	"heavy":            "(dst []int32, mass, curvature, threshold []float64, perMass, perCurvature float64) int",
	"inner":            "(x, y []float64) float64",
	"byteTile":         wholeTile, // only for arm64
	"integerTile":      wholeTile,
	"lower":            "(least, cost []float64, offset float64)",
	"narrow":           "(dst []float32, cost, coarse, fine []float64, offset, scale float64) float32",
	"powers":           "(sums *[3]float32, dst, levels []float32, top, slope float32)",
	"prefetch":         "(values []float64)",
	"pull":             "(sums *[2]float64, moves []float64, x *float64, column []int32, curvature, level []float64, mean float64)",
	"push":             "(dst *float64, moves []float64, column []int32, curvature, level []float64, potential, smoothing, mean float64)",
	"quadratic":        evaluate,
	"quadraticSingles": evaluateSingles,
	"reduce":           "(dst, cost, coarse, fine, smoothing []float64, offset, level float64) float64",
	"scatter":          "(totals *float64, column []int32, level, mass, penalty, curvature []float64, potential, smoothing float64)",
	"screen":           "(marks []uint64, stride int, least, x, packed, reaches []float32, units []int32, dim int)",
	"select":           "(column []int32, keptReduced, keptSmoothing, reduced, smoothing []float64, level, bound float64) int",
	"spread":           "(mass, curvature, powers, levels []float32, floor, base, tilt, weight float32)",
	"squaredTile":      tile,
}

// These are as in package kernel.
const (
	TileRows                       = 6
	MinExpLevel, MaxExpLevel       = -500, 50
	MinSingleLevel, MaxSingleLevel = -60, 40
)

// For eˣ, x is written as k·log 2 + r. The result is 2ᵏ times a Taylor series of eʳ, whose
// relative error is below 1e-14.
const (
	Rounder   = 3 << 51      // Adding it leaves the nearest integer in the low bits.
	Ln2High   = 0x1.62e43p-1 // Its products with k are exact.
	ExpDegree = 11
)

// ExpCoefficient returns that of rⁿ.
func ExpCoefficient(n int) float64 { return 1 / math.Gamma(float64(n+1)) }

// In float32, 2^(k + r) is 2ᵏ times a Taylor series of 2ʳ, good to 4e-6.
const (
	SingleRounder = 3 << 22
	PowerDegree   = 5
)

// PowerCoefficient returns that of rⁿ.
func PowerCoefficient(n int) float64 {
	return math.Pow(math.Ln2, float64(n)) / math.Gamma(float64(n+1))
}
