package pointcost

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// Metric is the cost between two points.
type Metric int

// The metrics, in the order of package transform's. Cosine needs points of length 1.
const (
	SquaredEuclidean Metric = iota
	Euclidean
	Manhattan
	Cosine
)

// Cloud is points, packed for the kernels when they first serve as columns.
type Cloud struct {
	Points *mat.Dense

	count, dim int
	data       []float64
	panels     func() *kernel.Panels
	screenOnce sync.Once
	screen     *kernel.Screen
}

// NewCloud keeps the points, which must not change afterwards.
func NewCloud(points *mat.Dense) *Cloud {
	raw := points.RawMatrix()
	return &Cloud{
		Points: points, count: raw.Rows, dim: raw.Cols, data: raw.Data,
		panels: sync.OnceValue(func() *kernel.Panels { return kernel.PackRows(raw.Data, raw.Cols) }),
	}
}

// span returns the coordinates of count points from the first.
func (c *Cloud) span(first, count int) []float64 {
	return c.data[first*c.dim:][: count*c.dim : count*c.dim]
}

// ClassTerm takes Discounts[Classes[i]][j] off the cost from source point i to target
// point j. Without Discounts it does nothing.
type ClassTerm struct {
	Classes   []int
	Discounts [][]float64
}

// Pick returns the term between some source and target points. Nil stands for all.
func (t ClassTerm) Pick(sources, targets []int) ClassTerm {
	picked := t
	if sources != nil {
		picked.Classes = rows.Pick(t.Classes, sources)
	}
	if targets != nil {
		picked.Discounts = nil
		for _, discounts := range t.Discounts {
			picked.Discounts = append(picked.Discounts, rows.Pick(discounts, targets))
		}
	}
	return picked
}

// New returns the costs from source to target points. A distance, if not nil, takes the
// place of the metric.
func New(source, target *Cloud, metric Metric, distance func(source, target []float64) float64, term ClassTerm) otari.Cost {
	return &cost{rows: source, columns: target, metric: metric, distance: distance, term: term}
}

// cost sums differences instead of expanding ‖x‖² + ‖y‖² − 2⟨x,y⟩, so near points lose no
// digits and equal ones cost exactly 0.
type cost struct {
	rows, columns *Cloud
	metric        Metric
	distance      func(source, target []float64) float64
	term          ClassTerm
	transposed    bool // The rows are target points.
}

func (c *cost) Dims() (rows, columns int) { return c.rows.count, c.columns.count }

func (c *cost) Rows(dst []float64, first int) {
	width := c.columns.count
	if c.distance == nil {
		c.columns.panels().Pairwise(c.op(), dst, c.rows.span(first, len(dst)/width))
		c.finish(dst)
	}
	for k := 0; k < len(dst) && c.distance != nil; k++ {
		source, target := c.rows.span(first+k/width, 1), c.columns.span(k%width, 1)
		if c.transposed {
			source, target = target, source
		}
		dst[k] = c.distance(source, target)
	}
	for k := 0; k < len(dst)/width && c.term.Discounts != nil; k++ {
		c.discount(dst[k*width:][:width], first+k, 0)
	}
}

// discount takes the class term off the costs of a row, which begin at a column.
func (c *cost) discount(costs []float64, row, column int) {
	if !c.transposed {
		floats.Sub(costs, c.term.Discounts[c.term.Classes[row]][column:][:len(costs)])
		return
	}
	for k, class := range c.term.Classes[column:][:len(costs)] {
		costs[k] -= c.term.Discounts[class][row]
	}
}

func (c *cost) op() kernel.Op {
	if c.metric == Manhattan {
		return kernel.AbsoluteDistance
	}
	return kernel.SquaredDistance
}

// finish turns the kernel's sums into costs.
func (c *cost) finish(dst []float64) {
	switch c.metric {
	case Euclidean:
		for k, squared := range dst {
			dst[k] = math.Sqrt(squared)
		}
	case Cosine:
		for k := range dst {
			dst[k] /= 2
		}
	}
}

func (c *cost) Transpose() otari.Cost {
	swapped := *c
	swapped.rows, swapped.columns, swapped.transposed = c.columns, c.rows, !c.transposed
	return &swapped
}
