package record

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/trust"
)

// Classes handles the source's classes, and their discounts on each target point.
func Classes(c *codec.Codec, classes *labels.Classes, discounts *[][]float64, sources, targets int) {
	c.Ints(&classes.Of)
	c.Floats(&classes.Mass)
	c.Floats(&classes.Factors)
	codec.List(c, discounts, func(row *[]float64) {
		c.Floats(row)
		c.Require(len(*row) == targets, "class term")
	})
	if classes.Of == nil {
		c.Require(classes.Mass == nil && classes.Factors == nil && *discounts == nil, "class term")
		return
	}
	c.Require(len(classes.Of) == sources && slices.Min(classes.Of) >= 0 && slices.Max(classes.Of) < classes.Count() &&
		Optional(classes.Factors, classes.Count()) && Optional(*discounts, classes.Count()), "class term")
}

// Mixture handles that of a target with so many classes and domains. A fit without one has no trusts.
func Mixture(c *codec.Codec, m *trust.Mixture, classes, domains int) {
	c.Floats(&m.Trusts)
	if m.Trusts == nil {
		return
	}
	c.Floats(&m.Factors)
	c.Float(&m.Reliability)
	c.Floats(&m.Prior)
	parts := slices.Concat(m.Trusts, m.Factors, m.Prior, []float64{m.Reliability})
	c.Require(len(m.Trusts) == max(domains, 1) && Optional(m.Factors, classes) && len(m.Prior) == classes, "trust")
	c.Require(slices.Min(parts) >= 0 && slices.Max(parts) < 1+1e-9, "trust")
}

// Stack handles that of a target with so many classes, and its validation. A fit without one has no labels.
func Stack(c *codec.Codec, s *stack.Stack, v *assess.Validation, classes int) {
	if c.Float(&s.Labels); s.Labels == 0 {
		return
	}
	for _, list := range []*[]float64{&s.Factors, &s.Weights, &s.Skipped, &s.Rescaling} {
		c.Floats(list)
	}
	c.Float(&s.Moving)
	c.Float(&v.Labels)
	for k := range v.Scores {
		c.Fields(&v.Scores[k], []string{"Right", "Expected", "Exposure"})
	}
	if c.Require(len(s.Factors) == stack.Members && len(s.Weights) == classes && len(s.Skipped) == classes && Optional(s.Rescaling, classes), "stack") {
		parts := slices.Concat(s.Skipped, s.Rescaling, []float64{s.Moving})
		c.Require(slices.Min(slices.Concat(parts, s.Factors, s.Weights, []float64{s.Labels, v.Labels})) >= 0 && slices.Max(parts) < 1+1e-9, "stack")
	}
}

// Coding handles that of some categories, and then the sides' gaps.
func Coding(c *codec.Codec, coding *space.Coding, categories []int, sides ...*geometry.Gaps) {
	codec.List(c, (*[]space.Feature)(coding), func(feature *space.Feature) {
		c.Bool(&feature.Category)
		c.Bool(&feature.Uncompared)
		c.Ints(&feature.Own)
		c.Ints(&feature.Pooled)
		c.Require(feature.Valid(), "coding")
	})
	c.Require(slices.Equal(coding.Categories(), slices.Sorted(slices.Values(categories))), "categories")
	for _, gaps := range sides {
		c.Floats(&gaps.Fills)
		c.Ints(&gaps.Counts)
	}
}

// Linear handles a map of so many numbers.
func Linear(c *codec.Codec, l *space.Linear, numbers int) {
	for _, v := range []*[]float64{&l.From.Center, &l.From.Spread, &l.To.Center, &l.To.Spread} {
		c.Floats(v)
		c.Require(len(*v) == numbers, "linear map")
	}
	rank := 0
	if l.Basis != nil {
		rank = l.Basis.RawMatrix().Rows
	}
	codec.Int(c, &rank)
	if c.Require(rank >= 0 && rank <= numbers, "linear map") && rank > 0 {
		Matrix(c, &l.Basis, rank, numbers)
		Matrix(c, &l.Turn, rank, rank)
		Matrix(c, &l.Return, rank, rank)
		c.Require(l.Basis != nil && l.Turn != nil && l.Return != nil, "linear map")
	}
}

// Matrix handles a matrix of a known size, or nil.
func Matrix(c *codec.Codec, m **mat.Dense, height, width int) {
	var cells []float64
	if *m != nil {
		cells = (*m).RawMatrix().Data
	}
	c.Floats(&cells)
	if c.Require(Optional(cells, height*width), "matrix") && c.Reading() && cells != nil {
		*m = mat.NewDense(height, width, cells)
	}
}

// Optional reports whether a list is absent or has the given length.
func Optional[T any](list []T, length int) bool { return list == nil || len(list) == length }
