package labels

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// Classes are those of the source, and any that only the target's labels name, which have no mass. The zero value stands for a fit that uses none.
type Classes struct {
	Of   []int     // each point
	Mass []float64 // of each class, before Factors
	// Factors, if not nil, scale the weights of each class to its share of the target.
	Factors []float64
	// Absent lists the classes that the target lacks.
	Absent []int
}

// Complete gives every point of a source a class, if need be its nearest labeled one's.
// The target has the given number of points.
func Complete(ctx context.Context, scaled points.Set, targets int) (Classes, error) {
	count, err := Count(scaled, max(scaled.Len(), targets))
	if err != nil {
		return Classes{}, err
	}
	classes := slices.Clone(scaled.Labels)
	if unknown := rows.Where(classes, func(class int) bool { return class < 0 }); unknown != nil {
		known := scaled.Subset(scaled.Labeled())
		if known.Shares == nil {
			return Classes{}, scaled.Fault(-1, -1, ErrNone)
		}
		known = known.Merged()
		guesses, err := classify.Nearest(ctx, known.Matrix, known.Labels, rows.Take(scaled.Matrix, unknown), 1)
		if err != nil {
			return Classes{}, err
		}
		for k, i := range unknown {
			classes[i] = guesses[k]
		}
	}
	return New(classes, scaled.Shares, count), nil
}

// New returns count classes, given each point's and its share.
func New(of []int, shares []float64, count int) Classes {
	return Classes{Of: of, Mass: classify.Masses(of, shares, count)}
}

// Including returns the classes, and those that only a target's labels name.
func (c Classes) Including(target points.Set) (Classes, error) {
	own := rows.Where(target.Labels, func(class int) bool { return class >= c.Count() })
	if own == nil {
		return c, nil
	}
	added := rows.Pick(target.Labels, own)
	for k := range added {
		added[k] -= c.Count()
	}
	if AreIDs(added) {
		return c, target.Fault(own[0], -1, fmt.Errorf("%w: so many are no class of the source that they look like IDs or measurements", ErrUnusable))
	}
	c.Mass = slices.Concat(c.Mass, make([]float64, slices.Max(added)+1))
	return c, nil
}

// Added reports whether a class is one of which the source has no point.
func (c Classes) Added(class int) bool { return class >= 0 && class < c.Count() && c.Mass[class] == 0 }

// Count returns the number of classes.
func (c Classes) Count() int { return len(c.Mass) }

// WithShares returns the classes with the factors that give them the wanted shares. Nil
// leaves them as they are.
func (c Classes) WithShares(wanted []float64) (Classes, error) {
	if wanted == nil {
		return c, nil
	}
	if len(wanted) != c.Count() {
		return c, fmt.Errorf("%w: %d class shares for %d classes", otari.ErrSettings, len(wanted), c.Count())
	}
	total := rows.Sum(wanted)
	if !(slices.Min(wanted) >= 0 && total > 0) || math.IsInf(total, 1) {
		return c, fmt.Errorf("%w: class shares must be finite and at least 0, and not all 0", otari.ErrSettings)
	}
	c.Factors = make([]float64, len(wanted))
	for class, share := range wanted {
		if c.Mass[class] > 0 {
			c.Factors[class] = share / total / c.Mass[class]
		} else if share > 0 {
			return c, fmt.Errorf("%w: class %d has a share, but no source point with weight", otari.ErrSettings, class)
		}
	}
	return c, nil
}

// Shares returns the shares that the factors give the classes, or nil without factors.
func (c Classes) Shares() []float64 {
	if c.Factors == nil {
		return nil
	}
	return floats.MulTo(make([]float64, c.Count()), c.Mass, c.Factors)
}

// Lacking returns the points, given their classes, whose class is absent.
func (c Classes) Lacking(classes []int) []int {
	return rows.Where(classes, func(class int) bool { return slices.Contains(c.Absent, class) })
}

// Reweigh returns the weights of points, of which nil means all 1, times their classes' factors.
func (c Classes) Reweigh(weights []float64, classes []int) []float64 {
	if c.Factors == nil || weights != nil && len(weights) != len(classes) {
		return weights
	}
	scaled := rows.Pick(c.Factors, classes)
	if weights != nil {
		floats.Mul(scaled, weights)
	}
	return scaled
}

// Groups returns a class for each of some labels, with one for all the unknown, or nil if
// there are none or they are IDs.
func Groups(labels []int) (classes []int) {
	if AreIDs(labels) {
		return nil
	}
	for _, label := range labels {
		classes = append(classes, max(label+1, 0))
	}
	return classes
}

// Draw returns the Sample of a set's distinct points.
func Draw(p points.Set, size int) points.Set {
	p = p.Merged()
	if p.Len() <= size {
		return p
	}
	return p.Subset(Sample(rows.All(p.Len()), p.Labels, size))
}

// Sample returns about the given number of some rows. It adds a few of each class, so
// that no small one is lost. The classes may be nil.
func Sample(among, classes []int, size int) []int {
	const few = 20
	chosen, seen := rows.SampleOf(among, size), map[int]int{}
	if classes == nil {
		return chosen
	}
	for _, i := range chosen {
		seen[classes[i]]++
	}
	var added []int
	for _, i := range among {
		if _, found := slices.BinarySearch(chosen, i); !found && classes[i] >= 0 && seen[classes[i]] < few {
			added = append(added, i)
			seen[classes[i]]++
		}
	}
	return slices.Sorted(slices.Values(append(added, chosen...)))
}
