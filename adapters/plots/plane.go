package plots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// plane is a view of points in two dimensions.
type plane struct {
	coding space.Coding
	// Each axis is divided by its unit, which keeps any size in range.
	units, center []float64
	components    mat.Matrix // nil for one or two features
	x, y          string
}

// columns describes the features of points.
type columns struct {
	names                  []string
	levels                 [][]string // nil for a number
	categories, uncompared []int
}

func newColumns(features []string, levels func(feature string) []string, uncompared []int) columns {
	c := columns{names: features, uncompared: uncompared}
	for _, name := range features {
		c.levels = append(c.levels, levels(name))
	}
	c.categories = rows.Where(c.levels, func(levels []string) bool { return levels != nil })
	return c
}

func (c columns) name(axis space.Axis) string {
	switch name, levels := c.names[axis.Feature], c.levels[axis.Feature]; {
	case axis.Level == space.NoLevel:
		return name
	case axis.Level >= 0 && axis.Level < len(levels):
		return name + "=" + levels[axis.Level]
	default:
		return name + "=?"
	}
}

// newPlane finds the view of two samples. If the scale standardizes, so do the
// principal components, apart from the shares of a category's levels.
func newPlane(source, target mat.Matrix, columns columns, scale transform.Scale) (*plane, error) {
	p := &plane{coding: space.NewCoding(space.Even(mat.DenseCopyOf(source)), space.Even(mat.DenseCopyOf(target)), columns.categories, columns.uncompared)}
	var pooled mat.Dense
	pooled.Stack(p.code(source), p.code(target))
	axes := p.coding.Axes(len(columns.names))
	for k := range axes {
		p.units = append(p.units, mat.Norm(pooled.ColView(k), math.Inf(1)))
	}
	if len(axes) <= 2 {
		p.y = "row, at random heights"
		for k, axis := range axes {
			var suffix string
			p.units[k], suffix = roundUnit(p.units[k])
			*[]*string{&p.x, &p.y}[k] = shorten(columns.name(axis)) + suffix
		}
		return p, nil
	}
	unit, suffix := roundUnit(floats.Max(p.units))
	standardized := scale == transform.Standardize || scale == transform.StandardizeNormalize || scale == transform.Common
	for k, size := range p.units {
		isNumber := p.coding.At(axes[k].Feature).Number()
		if p.units[k] = unit; standardized {
			p.units[k], suffix = 1, ""
		}
		if standardized && isNumber {
			p.units[k] = cmp.Or(size, 1)
		}
		values := mat.Col(nil, k, &pooled)
		for i := range values {
			values[i] /= p.units[k]
		}
		mean, spread := stat.PopMeanStdDev(values, nil)
		if standardized && isNumber && spread > 1e-12 {
			p.units[k], mean = p.units[k]*spread, mean/spread
		}
		p.center = append(p.center, mean)
	}
	components, shares, err := principal(p.prepare(&pooled))
	p.components = components
	p.x = fmt.Sprintf("principal component 1 (%.0f%%)%s", 100*shares[0], suffix)
	p.y = fmt.Sprintf("principal component 2 (%.0f%%)%s", 100*shares[1], suffix)
	return p, err
}

// roundUnit returns a power of ten for values that are too large or small to label
// ticks, and the words for an axis.
func roundUnit(size float64) (unit float64, suffix string) {
	if size == 0 || size > 1e-3 && size < 1e6 {
		return 1, ""
	}
	unit = math.Pow10(max(int(math.Floor(math.Log10(size))), -300))
	return unit, fmt.Sprintf(", in units of %.0e", unit)
}

// principal returns the first two principal components of centered points, and their
// shares of the variance. Subspace iteration takes a hundredth of the time of stat.PC
// on hundreds of features.
func principal(points *mat.Dense) (components mat.Matrix, shares [2]float64, err error) {
	const iterations, extra = 20, 4
	_, dim := points.Dims()
	random, basis := rand.New(rand.NewPCG(1, 1)), mat.NewDense(dim, min(dim, 2+extra), nil)
	basis.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, basis)
	var (
		scores, product mat.Dense
		svd             mat.SVD
	)
	for range iterations {
		scores.Mul(points, basis)
		product.Mul(points.T(), &scores)
		if !svd.Factorize(&product, mat.SVDThinU) {
			return nil, shares, errors.New("the principal components were not found")
		}
		svd.UTo(basis)
	}
	if total := mat.Norm(points, 2); total > 0 {
		variances := svd.Values(nil)
		shares = [2]float64{variances[0] / total / total, variances[1] / total / total}
	}
	return basis.Slice(0, dim, 0, 2), shares, nil
}

func (p *plane) code(points mat.Matrix) *mat.Dense {
	return space.Scaler{Coding: p.coding}.Apply(mat.DenseCopyOf(points))
}

func (p *plane) prepare(points mat.Matrix) *mat.Dense {
	var prepared mat.Dense
	prepared.Apply(func(_, k int, value float64) float64 {
		if p.center == nil {
			return value / p.units[k]
		}
		return value/p.units[k] - p.center[k]
	}, points)
	return &prepared
}

func (p *plane) project(points mat.Matrix) plotter.XYs {
	flat := p.prepare(p.code(points))
	if p.components != nil {
		var scores mat.Dense
		scores.Mul(flat, p.components)
		flat = &scores
	}
	rows, dim := flat.Dims()
	random, projected := rand.New(rand.NewPCG(1, 1)), make(plotter.XYs, rows)
	for i := range projected {
		if projected[i] = (plotter.XY{X: flat.At(i, 0), Y: random.Float64()}); dim == 2 {
			projected[i].Y = flat.At(i, 1)
		}
	}
	return projected
}

// window is the range of a panel's axes.
type window struct{ left, right, bottom, top float64 }

func around(clouds ...plotter.XYs) window {
	var all plotter.XYs
	for _, cloud := range clouds {
		all = append(all, cloud...)
	}
	left, right, bottom, top := plotter.XYRange(all)
	pad := func(low, high float64) float64 {
		if low == high {
			return 1
		}
		return max(0.03*(high-low), 1e-8*math.Abs(high), 1e-30)
	}
	return window{left - pad(left, right), right + pad(left, right), bottom - pad(bottom, top), top + pad(bottom, top)}
}

func (w window) span() float64 { return math.Hypot(w.right-w.left, w.top-w.bottom) }

// panel draws the plotters within a window.
func (p *plane) panel(title string, w window, plotters ...plot.Plotter) *plot.Plot {
	panel := newPanel(title, p.x, p.y)
	panel.Add(plotters...)
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = w.left, w.right, w.bottom, w.top
	return panel
}
