package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// classTerm is how the source's classes enter the problem. The zero value is not at all.
type classTerm struct {
	classes []int     // of each source point
	mass    []float64 // each class's share of the source, before factors
	// discounts[c][j] is taken off the cost from class c to target point j. It may be nil.
	discounts [][]float64
	// factors[c] scales the weights of class c. It may be nil.
	factors []float64
	// absent lists the classes that the target lacks, whose points stay unmapped.
	absent []int
}

// newClassTerm gives every source point a class, if need be its nearest labeled one's.
func newClassTerm(ctx context.Context, g *geometry, config Config) (t classTerm, err error) {
	if !config.usesClasses() {
		return t, nil
	}
	x := g.source.scaled.points
	count, err := x.classCount(max(x.count, g.target.raw.count))
	if err != nil {
		return t, err
	}
	t.classes = slices.Clone(x.labels)
	if unknown := rows.Where(x.labels, func(class int) bool { return class < 0 }); len(unknown) > 0 {
		guesses, err := x.subset(x.labeled()).classify(ctx, x.subset(unknown), 1)
		if err != nil {
			return t, err
		}
		for k, i := range unknown {
			t.classes[i] = guesses[k]
		}
	}
	if t.mass = classify.Masses(t.classes, g.source.shares, count); config.ClassShares != nil {
		return t.withShares(config.ClassShares)
	}
	return t, nil
}

func (t classTerm) count() int { return len(t.mass) }

// classCount returns the number of classes in a sample, checking that a table of
// them by the given number of points would be of a sensible size.
func (p *points) classCount(points int) (int, error) {
	const maxEntries = 1 << 25
	if len(p.labeled()) == 0 {
		return 0, p.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
	}
	if largest := slices.Max(p.labels); largest >= maxEntries/points {
		return 0, p.fault(-1, -1, fmt.Errorf("%w: %d classes are too many for %d rows", ErrLabels, uint(largest)+1, points))
	}
	return slices.Max(p.labels) + 1, nil
}

// withShares returns the term with the factors that give the classes the wanted shares.
func (t classTerm) withShares(wanted []float64) (classTerm, error) {
	if len(wanted) != t.count() {
		return t, fmt.Errorf("%w: %d class shares for %d classes", otari.ErrSettings, len(wanted), t.count())
	}
	total := rows.Sum(wanted)
	if !(slices.Min(wanted) >= 0 && total > 0) || math.IsInf(total, 1) {
		return t, fmt.Errorf("%w: class shares must be finite and at least 0, and not all 0", otari.ErrSettings)
	}
	t.factors = make([]float64, len(wanted))
	for c, share := range wanted {
		if t.mass[c] > 0 {
			t.factors[c] = share / total / t.mass[c]
		} else if share > 0 {
			return t, fmt.Errorf("%w: class %d has a share, but no source point with weight", otari.ErrSettings, c)
		}
	}
	return t, nil
}

// wanted returns the shares that the factors give the classes, or nil without factors.
func (t classTerm) wanted() []float64 {
	if t.factors == nil {
		return nil
	}
	return floats.MulTo(make([]float64, t.count()), t.mass, t.factors)
}

// unmapped returns the positions of the classes that the target lacks.
func (t classTerm) unmapped(classes []int) []int {
	return rows.Where(classes, func(class int) bool { return slices.Contains(t.absent, class) })
}

// reweigh returns the weights, of which nil means all 1, times their classes' factors.
func (t classTerm) reweigh(weights []float64, classes []int) []float64 {
	if t.factors == nil || weights != nil && len(weights) != len(classes) {
		return weights
	}
	scaled := make([]float64, len(classes))
	for i, class := range classes {
		if scaled[i] = t.factors[class]; weights != nil {
			scaled[i] *= weights[i]
		}
	}
	return scaled
}

// apply returns the discounted costs from source points of the given classes to the
// fitted target points or, if like is not nil, to points that are like those.
func (t classTerm) apply(cost otari.Cost, classes, like []int) otari.Cost {
	if t.discounts == nil {
		return cost
	}
	c := discountedCost{Cost: cost, classes: classes, discounts: t.discounts}
	if like != nil {
		c.discounts = make([][]float64, len(t.discounts))
		for class, all := range t.discounts {
			for _, j := range like {
				c.discounts[class] = append(c.discounts[class], all[j])
			}
		}
	}
	return c
}

// discountedCost subtracts a class term as the costs are read, so it streams as they do.
type discountedCost struct {
	otari.Cost
	classes    []int
	discounts  [][]float64
	transposed bool // rows are target points
}

func (c discountedCost) Rows(dst []float64, first int) {
	c.Cost.Rows(dst, first)
	_, width := c.Dims()
	for k := range len(dst) / width {
		row := dst[k*width:][:width]
		if !c.transposed {
			floats.Sub(row, c.discounts[c.classes[first+k]])
			continue
		}
		for i, class := range c.classes {
			row[i] -= c.discounts[class][first+k]
		}
	}
}

func (c discountedCost) Transpose() otari.Cost {
	c.Cost, c.transposed = c.Cost.Transpose(), !c.transposed
	return c
}
