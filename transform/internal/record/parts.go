package record

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/trust"
)

// classFields handles the source's classes, and their discounts on each target point.
func (m *Model) classFields(c *codec.Codec) {
	classes := &m.classes
	c.Ints(&classes.Of)
	c.Floats(&classes.Mass, &classes.Factors)
	codec.List(c, &m.discounts, func(row *[]float64) {
		c.Floats(row)
		c.Require(len(*row) == m.target.Raw.Len(), "class term")
	})
	if classes.Of == nil {
		c.Require(classes.Mass == nil && classes.Factors == nil && m.discounts == nil, "class term")
		return
	}
	count := classes.Count()
	c.Require(len(classes.Of) == m.source.Raw.Len() && below(classes.Of, count), "class term")
	c.Require(optional(classes.Factors, count) && optional(m.discounts, count), "class term")
}

// mixtureFields handles that of a target with so many classes and domains. A fit without one has no trusts.
func mixtureFields(c *codec.Codec, m *trust.Mixture, classes, domains int) {
	c.Floats(&m.Trusts)
	if m.Trusts == nil {
		return
	}
	c.Floats(&m.Factors)
	c.Float(&m.Reliability)
	c.Floats(&m.Prior)
	parts := slices.Concat(m.Trusts, m.Factors, m.Prior, []float64{m.Reliability})
	c.Require(len(m.Trusts) == max(domains, 1) && optional(m.Factors, classes) && len(m.Prior) == classes, "trust")
	c.Require(slices.Min(parts) >= 0 && slices.Max(parts) < 1+1e-9, "trust")
}

// stackFields handles that of a target with so many classes, and its validation. A fit without one has no labels.
func stackFields(c *codec.Codec, s *stack.Stack, v *assess.Validation, classes int) {
	c.Float(&s.Labels)
	if s.Labels == 0 {
		return
	}
	c.Floats(&s.Factors, &s.Weights, &s.Skipped, &s.Rescaling)
	c.Float(&s.Moving, &v.Labels)
	for k := range v.Scores {
		score := &v.Scores[k]
		c.Float(&score.Right, &score.Expected, &score.Exposure)
	}
	c.Require(len(s.Factors) == stack.Members && len(s.Weights) == classes, "stack")
	c.Require(len(s.Skipped) == classes && optional(s.Rescaling, classes), "stack")
	parts := slices.Concat(s.Skipped, s.Rescaling, []float64{s.Moving})
	all := slices.Concat(parts, s.Factors, s.Weights, []float64{s.Labels, v.Labels})
	c.Require(slices.Min(all) >= 0 && slices.Max(parts) < 1+1e-9, "stack")
}

// codingFields handles the coding of each feature, and then the sides' gaps.
func (m *Model) codingFields(c *codec.Codec) {
	codec.List(c, (*[]space.Feature)(&m.coding), func(feature *space.Feature) {
		c.Bool(&feature.Category, &feature.Uncompared)
		c.Ints(&feature.Own)
		c.Ints(&feature.Pooled)
		c.Require(feature.Valid(), "coding")
	})
	categories := slices.Sorted(slices.Values(m.Settings.Categorical))
	c.Require(slices.Equal(m.coding.Categories(), categories), "categories")
	for k := range m.Gaps {
		c.Floats(&m.Gaps[k].Fills)
		c.Ints(&m.Gaps[k].Counts)
	}
}

// linearFields handles a map of so many numbers.
func linearFields(c *codec.Codec, l *space.Linear, numbers int) {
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
		matrixFields(c, &l.Basis, rank, numbers)
		matrixFields(c, &l.Turn, rank, rank)
		matrixFields(c, &l.Return, rank, rank)
		c.Require(l.Basis != nil && l.Turn != nil && l.Return != nil, "linear map")
	}
}

// matrixFields handles a matrix of a known size, or nil.
func matrixFields(c *codec.Codec, m **mat.Dense, height, width int) {
	var cells []float64
	if *m != nil {
		cells = (*m).RawMatrix().Data
	}
	c.Floats(&cells)
	if c.Require(optional(cells, height*width), "matrix") && c.Reading() && cells != nil {
		*m = mat.NewDense(height, width, cells)
	}
}

// optional reports whether a list is absent or has the given length.
func optional[T any](list []T, length int) bool { return list == nil || len(list) == length }
