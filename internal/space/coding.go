package space

import (
	"cmp"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// Missing is the level of a category's missing cells. The others count from 0.
const Missing = -1

// NoLevel marks an axis that is not the share of one level.
const NoLevel = -2

// A category has at most mostAxes axes. With more levels than that, only the commonest get
// their own. Each other level has an equal share in one axis of each pool. The pools' sizes
// have no common factor, so 4080 levels all differ.
const mostAxes = 64

var pools = [...]int{15, 16, 17}

const pooledAxes = 15 + 16 + 17

// Coding turns each feature into axes, along which distance is measured. A number has one.
// A category has one for each level, which holds its share, so two levels lie as far apart as
// two random values of a standardized number do, however many levels there are. Nil is the
// coding of numbers alone.
type Coding []Feature

// Feature is the coding of one feature.
type Feature struct {
	Category bool
	// Uncompared gives it one axis, which is always 0.
	Uncompared bool
	// Own lists the levels that have an axis and Pooled the others, both in order. Any
	// other level is 0 on all axes, and so equally far from the first kind.
	Own, Pooled []int
}

// NewCoding returns the coding of two domains. It leaves the given features uncompared,
// and so any category whose levels the domains hardly share.
func NewCoding(source, target Cloud, categories, uncompared []int) Coding {
	if len(categories)+len(uncompared) == 0 {
		return nil
	}
	c := make(Coding, source.Points.RawMatrix().Cols)
	for _, k := range categories {
		c[k] = newCategory(levelShares(source, k), levelShares(target, k))
	}
	for _, k := range uncompared {
		c[k] = Feature{Category: c[k].Category, Uncompared: true}
	}
	return c
}

// levelShares returns the part of the points that each level of a feature has.
func levelShares(c Cloud, k int) map[int]float64 {
	shares := map[int]float64{}
	for _, i := range rows.Positive(c.Shares) {
		shares[int(c.Points.At(i, k))] += c.Shares[i]
	}
	return shares
}

func newCategory(source, target map[int]float64) Feature {
	const hardly = 0.05 // of a domain's points
	levels := slices.AppendSeq(slices.Collect(maps.Keys(source)), maps.Keys(target))
	slices.Sort(levels)
	levels = slices.Compact(levels)
	var ofSource, ofTarget float64
	for _, level := range levels {
		if level != Missing && source[level] > 0 && target[level] > 0 {
			ofSource, ofTarget = ofSource+source[level], ofTarget+target[level]
		}
	}
	switch {
	case max(ofSource, ofTarget) < hardly:
		return Feature{Category: true, Uncompared: true}
	case len(levels) <= mostAxes:
		return Feature{Category: true, Own: levels}
	}
	slices.SortStableFunc(levels, func(a, b int) int { return cmp.Compare(float32(source[b]+target[b]), float32(source[a]+target[a])) })
	own, pooled := levels[:mostAxes-pooledAxes], levels[mostAxes-pooledAxes:]
	slices.Sort(own)
	slices.Sort(pooled)
	return Feature{Category: true, Own: own, Pooled: pooled}
}

// Number reports whether the feature is compared as a number.
func (f Feature) Number() bool { return !f.Category && !f.Uncompared }

// Valid reports whether the feature is one that NewCoding could return.
func (f Feature) Valid() bool {
	if !f.Category || f.Uncompared {
		return len(f.Own)+len(f.Pooled) == 0
	}
	return len(f.Own) > 0 && f.width() <= mostAxes && slices.IsSorted(f.Own) && slices.IsSorted(f.Pooled)
}

func (f Feature) width() int {
	if len(f.Pooled) > 0 {
		return len(f.Own) + pooledAxes
	}
	return max(len(f.Own), 1)
}

// Axis is one coordinate of coded points.
type Axis struct{ Feature, Level int }

// Axes lists the axes of the given number of features.
func (c Coding) Axes(features int) (axes []Axis) {
	for k := range features {
		f := c.At(k)
		for _, level := range f.Own {
			axes = append(axes, Axis{k, level})
		}
		axes = append(axes, slices.Repeat([]Axis{{k, NoLevel}}, f.width()-len(f.Own))...)
	}
	return axes
}

// At returns the coding of feature k.
func (c Coding) At(k int) Feature {
	if c == nil {
		return Feature{}
	}
	return c[k]
}

// Categories lists the features that are categories.
func (c Coding) Categories() []int { return rows.Where(c, func(f Feature) bool { return f.Category }) }

// Uncompared lists the features by which points are not compared.
func (c Coding) Uncompared() []int {
	return rows.Where(c, func(f Feature) bool { return f.Uncompared })
}

// NumberFeatures lists the features, among count, that are compared as numbers.
func (c Coding) NumberFeatures(count int) []int {
	return rows.Where(rows.All(count), func(k int) bool { return c.At(k).Number() })
}

// AllNumbers returns the coding under which every feature but the categories is a number.
func (c Coding) AllNumbers() Coding {
	c = slices.Clone(c)
	for k := range c {
		c[k].Uncompared = c[k].Uncompared && c[k].Category
	}
	return c
}

// MoveNumbers returns a copy of raw points in which those features have moved.
func (c Coding) MoveNumbers(points *mat.Dense, move func(numbers *mat.Dense) *mat.Dense) *mat.Dense {
	result, numbers := mat.DenseCopyOf(points), c.NumberFeatures(points.RawMatrix().Cols)
	if numbers == nil {
		return result
	}
	moved := move(rows.Columns(points, numbers))
	for column, k := range numbers {
		result.SetCol(k, mat.Col(nil, column, moved))
	}
	return result
}

// Numbers returns the points with 0 for every feature that is not compared as a number.
// They are the same matrix if all are.
func (c Coding) Numbers(points *mat.Dense) *mat.Dense {
	return c.numbers(points, func(Feature) int { return 1 })
}

// NumberAxes returns what Numbers does, from points that are coded.
func (c Coding) NumberAxes(coded *mat.Dense) *mat.Dense { return c.numbers(coded, Feature.width) }

func (c Coding) numbers(points *mat.Dense, width func(Feature) int) *mat.Dense {
	if c == nil {
		return points
	}
	places, column := make([]int, len(c)), 0 // −1 for no number
	for k, f := range c {
		if places[k] = -1; f.Number() {
			places[k] = column
		}
		column += width(f)
	}
	numbers := mat.NewDense(points.RawMatrix().Rows, len(c), nil)
	for i := range points.RawMatrix().Rows {
		from, to := points.RawRowView(i), numbers.RawRowView(i)
		for k, place := range places {
			if place >= 0 {
				to[k] = from[place]
			}
		}
	}
	return numbers
}

// code sets a point's axes, which start at 0, from its levels and its scaled numbers.
func (c Coding) code(axes, raw, scaled []float64) {
	for k, f := range c {
		if f.Number() {
			axes[0] = scaled[k]
		} else if at, found := slices.BinarySearch(f.Own, int(raw[k])); found {
			axes[at] = 1
		} else if at, found := slices.BinarySearch(f.Pooled, int(raw[k])); found {
			first := len(f.Own)
			for _, size := range pools {
				axes[first+at%size] = 1 / float64(len(pools))
				first += size
			}
		}
		axes = axes[f.width():]
	}
}
