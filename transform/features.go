package transform

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// Levels of a category count from 0. These stand beside them.
const (
	// MissingLevel is that of missing cells.
	MissingLevel = space.Missing
	// NoLevel marks an Axis that is not the share of one level.
	NoLevel = space.NoLevel
)

// Axis is a column of points in ModelSpace.
type Axis struct {
	// Feature is the column of the data that it comes from.
	Feature int
	// Level is the level of a category whose share it holds. It is NoLevel for a number,
	// for a feature that is not compared, and for the axes that rare levels pool.
	Level int
}

// Axes describes the columns of points in ModelSpace, or returns nil before a fit. Without
// categories there is one for each feature. A category has at most 64.
func (m *Model) Axes() (axes []Axis) {
	if f := m.fitted.Load(); f != nil {
		for _, axis := range f.coding.Axes(f.source.raw.dim) {
			axes = append(axes, Axis(axis))
		}
	}
	return axes
}

// The sides of a problem.
const sourceSide, targetSide = 0, 1

// features is how a fit reads the columns of its points.
type features struct {
	coding space.Coding
	// These are by side, and nil without categories or Impute.
	fills [2][]float64
	gaps  [2][]int
}

// newFeatures codes the features of two domains, and fills their gaps in place. A feature
// that is mostly missing on a side is not compared: filled, it would pass for a shift.
func newFeatures(x, y *domain, config Config) (f features) {
	if len(config.Categorical) == 0 && !config.Impute {
		return f
	}
	var uncompared []int
	for side, d := range []*domain{x, y} {
		points, other := d.raw.matrix(), []*domain{y, x}[side].raw.matrix()
		f.fills[side], f.gaps[side] = space.Fills(points, other, config.Categorical), space.Gaps(points, rows.All(d.raw.count), config.Categorical)
		uncompared = append(uncompared, rows.Where(space.Gaps(points, d.rows, config.Categorical), func(gaps int) bool { return 2*gaps > len(d.rows) })...)
	}
	space.Fill(x.raw.matrix(), f.fills[sourceSide])
	space.Fill(y.raw.matrix(), f.fills[targetSide])
	f.coding = space.NewCoding(x.weighted(), y.weighted(), config.Categorical, uncompared)
	// If that leaves nothing, what little there is has to do.
	if len(f.uncompared()) == x.raw.dim {
		f.coding = space.NewCoding(x.weighted(), y.weighted(), config.Categorical, nil)
	}
	return f
}

func (f features) categories() []int {
	return rows.Where(f.coding, func(feature space.Feature) bool { return feature.Category })
}

func (f features) uncompared() []int {
	return rows.Where(f.coding, func(feature space.Feature) bool { return feature.Uncompared })
}

// filled lists the features that had gaps.
func (f features) filled() (all []Filled) {
	for k, inSource := range f.gaps[sourceSide] {
		if inTarget := f.gaps[targetSide][k]; inSource+inTarget > 0 {
			all = append(all, Filled{Feature: k, Source: inSource, Target: inTarget})
		}
	}
	return all
}

// columns returns the feature that each column of a space comes from.
func (f features) columns(count int, in Space) (columns []int) {
	if in == DataSpace {
		return rows.All(count)
	}
	for _, axis := range f.coding.Axes(count) {
		columns = append(columns, axis.Feature)
	}
	return columns
}

// spread returns points of a space as a classifier that goes by distance takes them. In
// the data's units, that gives each level of a category an axis.
func (f features) spread(points *mat.Dense, in Space) *mat.Dense {
	if in == ModelSpace {
		return points
	}
	return space.Scaler{Coding: f.coding}.Apply(points)
}

// checkLevels refuses a category that the points lack, or that does not hold levels.
func (p *points) checkLevels(categories []int) error {
	for _, k := range categories {
		if k >= p.dim {
			return p.fault(-1, -1, fmt.Errorf("%w: column %d is to be a category, but there are %d", otari.ErrShape, k, p.dim))
		}
		for i := range p.count {
			if level := p.row(i)[k]; level < MissingLevel || level > math.MaxInt32 || level > math.Floor(level) {
				return p.fault(i, k, fmt.Errorf("%g is not a level: those are whole numbers from 0, or %d if missing", level, MissingLevel))
			}
		}
	}
	return nil
}

func checkCategorical(columns []int) error {
	if sorted := slices.Sorted(slices.Values(columns)); len(sorted) > 0 && sorted[0] < 0 || len(slices.Compact(sorted)) < len(columns) {
		return fmt.Errorf("%w: the categorical columns %v must be distinct, and count from 0", otari.ErrSettings, columns)
	}
	return nil
}
