// Package space takes points from the units of the data into the space in which a
// model measures distance. Points are the rows of matrices without padding.
package space

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
)

// Scaler prepares the points of one domain. The zero value changes nothing.
type Scaler struct {
	// Features follow their Curves, and then become (x − Center)/Spread, or 0 where
	// Spread is 0. A nil slice skips its step.
	Curves         []Curve
	Center, Spread []float64
	// Coding then gives them their axes. It reads categories as they were.
	Coding Coding
	// Normalize then gives each point length 1, unless it is at the origin.
	Normalize bool
}

// Standard returns the scaler that gives each feature mean 0 and variance 1, under
// shares that sum to 1.
func Standard(points *mat.Dense, shares []float64) Scaler {
	center, spread := Moments(points, shares)
	return Scaler{Center: center, Spread: spread}
}

// Apply returns the scaled points, which are the same matrix if nothing changes.
func (s Scaler) Apply(points *mat.Dense) *mat.Dense {
	if s.Curves == nil && s.Center == nil && s.Coding == nil && !s.Normalize {
		return points
	}
	count, dim := points.Dims()
	width := dim
	if s.Coding != nil {
		width = len(s.Coding.Axes(dim))
	}
	coded, parts := mat.NewDense(count, width, nil), parallel.Workers(count*dim>>14)
	parallel.All(parts, parts, func(_, part int) {
		var scaled []float64
		for i, end := parallel.Span(count, parts, part); i < end; i++ {
			if s.Coding == nil {
				scaled = coded.RawRowView(i) // It needs no other room.
			}
			scaled = append(scaled[:0], points.RawRowView(i)...)
			s.scale(scaled)
			s.Coding.code(coded.RawRowView(i), points.RawRowView(i), scaled)
			if s.Normalize {
				normalize(coded.RawRowView(i))
			}
		}
	})
	return coded
}

func (s Scaler) scale(point []float64) {
	for k, curve := range s.Curves {
		point[k] = curve.at(point[k])
	}
	if s.Center != nil {
		floats.Sub(point, s.Center)
	}
	for k, spread := range s.Spread {
		if point[k] /= spread; spread == 0 {
			point[k] = 0
		}
	}
}

// Directions returns the points centered and of length 1, so that their distances
// order them as the cosine does.
func Directions(points *mat.Dense) *mat.Dense {
	return Scaler{Center: Mean(points, Equal(points.RawMatrix().Rows)), Normalize: true}.Apply(points)
}

func normalize(x []float64) {
	largest := 0.0
	for _, value := range x {
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	if largest == 0 {
		return
	}
	squares := 0.0
	for k := range x {
		x[k] /= largest
		squares += x[k] * x[k]
	}
	floats.Scale(1/math.Sqrt(squares), x)
}
