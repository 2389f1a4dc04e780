package space

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Angularity says how far points are compared by their direction: from 0 for distance to 1 for the angle alone.
type Angularity float64

// AngularityOf returns the one that suits a number of features. In many dimensions the angle is
// steadier than distance; in few it throws too much away.
func AngularityOf(dim int) Angularity {
	const few, many = 75, 100 // On real tables, the angle gained nothing up to the first.
	return min(max(Angularity(dim-few)/(many-few), 0), 1)
}

// Width counts the columns of some points that are not always 0, as those of an uncompared feature are.
func Width(points *mat.Dense) (width int) {
	for k := range points.RawMatrix().Cols {
		for i := range points.RawMatrix().Rows {
			if points.At(i, k) != 0 {
				width++
				break
			}
		}
	}
	return width
}

// Apply returns the points with their lengths raised to the power 1 − a. At 0 they are the same matrix.
func (a Angularity) Apply(points *mat.Dense) *mat.Dense {
	seen := Scaler{Normalize: a > 0}.Apply(points)
	for i := 0; a > 0 && a < 1 && i < points.RawMatrix().Rows; i++ {
		floats.Scale(math.Pow(floats.Norm(points.RawRowView(i), 2), float64(1-a)), seen.RawRowView(i))
	}
	return seen
}
