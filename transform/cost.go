package transform

import (
	"math"
	"sync"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari"
)

// cloud is scaled points, packed for the kernels when they first serve as columns.
type cloud struct {
	*points
	once   sync.Once
	packed *kernel.Panels

	screenOnce sync.Once
	screen     *kernel.Screen
}

func (c *cloud) panels() *kernel.Panels {
	c.once.Do(func() { c.packed = kernel.PackRows(c.data, c.dim) })
	return c.packed
}

// pointCost computes costs between two clouds on demand. It sums differences
// instead of expanding ‖x‖² + ‖y‖² − 2⟨x,y⟩, so near points lose no digits and
// equal ones cost exactly 0.
type pointCost struct {
	rows, columns *cloud
	metric        Metric
	distance      func(row, column []float64) float64
}

var _ otari.Cost = (*pointCost)(nil)

func (c *pointCost) Dims() (rows, columns int) { return c.rows.count, c.columns.count }

func (c *pointCost) Rows(dst []float64, first int) {
	width, dim := c.columns.count, c.rows.dim
	if c.distance != nil {
		for k := range dst {
			dst[k] = c.distance(c.rows.row(first+k/width), c.columns.row(k%width))
		}
		return
	}
	c.columns.panels().Pairwise(c.op(), dst, c.rows.data[first*dim:][:len(dst)/width*dim])
	c.finish(dst)
}

func (c *pointCost) op() kernel.Op {
	if c.metric == Manhattan {
		return kernel.AbsoluteDistance
	}
	return kernel.SquaredDistance
}

// finish turns the kernel's sums into costs.
func (c *pointCost) finish(dst []float64) {
	switch c.metric {
	case Euclidean:
		for k, squared := range dst {
			dst[k] = math.Sqrt(squared)
		}
	case Cosine: // The points have length 1.
		for k := range dst {
			dst[k] /= 2
		}
	}
}

func (c *pointCost) Transpose() otari.Cost {
	swapped := &pointCost{rows: c.columns, columns: c.rows, metric: c.metric}
	if c.distance != nil {
		swapped.distance = func(row, column []float64) float64 { return c.distance(column, row) }
	}
	return swapped
}
