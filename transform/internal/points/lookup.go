package points

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Lookup finds the rows of a matrix by their cells.
type Lookup struct {
	matrix *mat.Dense
	byHash map[uint64]int
}

// NewLookup takes a matrix that must not change afterward.
func NewLookup(matrix *mat.Dense) Lookup {
	l := Lookup{matrix, map[uint64]int{}}
	for j := matrix.RawMatrix().Rows - 1; j >= 0; j-- {
		l.byHash[hash(matrix.RawRowView(j))] = j
	}
	return l
}

// Find returns the first row that equals a point, and whether there is one.
func (l Lookup) Find(point []float64) (int, bool) {
	j, ok := l.byHash[hash(point)]
	return j, ok && slices.Equal(point, l.matrix.RawRowView(j))
}

func hash(point []float64) (sum uint64) {
	for _, value := range point {
		sum = bits.RotateLeft64(sum^math.Float64bits(value), 29) * 0x9e3779b97f4a7c15
	}
	return sum
}
