package space

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Grid takes points to whole numbers, between which the kernels find distances fastest. It only shifts and
// scales them, by the same factor along each axis, before it rounds.
type Grid struct {
	center []float64
	scale  float64
}

// NewGrid returns the finest that holds some tables' points, with room for others twice as far out. It reports
// whether that is worth having: the axes must be many, and rounding must move the typical point by under a hundredth.
func NewGrid(tables ...*mat.Dense) (g Grid, ok bool) {
	count, dim := tables[0].Dims()
	if dim < kernel.LeastWhole {
		return g, false
	}
	g.center = Mean(tables[0], Equal(count))
	var radii []float64
	offset := make([]float64, dim)
	for _, points := range tables {
		for i := range points.RawMatrix().Rows {
			floats.SubTo(offset, points.RawRowView(i), g.center)
			radii = append(radii, math.Sqrt(kernel.Inner(offset, offset)))
		}
	}
	g.scale = kernel.WholeRadius / 2 / floats.Max(radii)
	return g, g.scale < 1e100 && g.scale*rows.Median(radii) > 50*math.Sqrt(float64(dim))
}

// Round returns the points on the grid.
func (g Grid) Round(points *mat.Dense) *mat.Dense {
	const magic = 3 << 51 // Adding it rounds away the fraction.
	count, dim := points.Dims()
	whole, parts := mat.NewDense(count, dim, nil), parallel.Workers(count*dim>>16)
	parallel.All(parts, parts, func(_, part int) {
		for i, end := parallel.Span(count, parts, part); i < end; i++ {
			to := whole.RawRowView(i)[:dim]
			for k, value := range points.RawRowView(i)[:dim] {
				to[k] = (float64((value-g.center[k])*g.scale) + magic) - magic
			}
		}
	})
	return whole
}
