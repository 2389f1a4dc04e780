package record

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/coreset"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// newSide returns the record of a side and its alignment.
func newSide(s *geometry.Side, a domains.Alignment) side {
	return side{s.Raw, s.Scaling, a.Domains, a.Signs, a.OwnFills}
}

// side is the source or the target.
type side struct {
	Raw      points.Set
	Scaling  geometry.Scaling
	Domains  []domains.Domain
	Signs    marginal.Signs
	OwnFills bool
}

// fields handles what version 1 has, and reports whether the side has points.
func (s *side) fields(c *codec.Codec) bool {
	var cells blas64.General
	if !c.Reading() {
		cells = s.Raw.Matrix.RawMatrix()
	}
	p, scaler := &s.Raw, &s.Scaling.Scaler
	codec.Int(c, &cells.Rows, &cells.Cols)
	c.Floats(&cells.Data, &p.Weights, &scaler.Center, &scaler.Spread, &s.Scaling.Origin)
	c.Ints(&p.Labels)
	c.Bool(&scaler.Normalize, &s.Scaling.NeedsDirection)
	count, dim := cells.Rows, cells.Cols
	valid := c.Require(count > 0 && dim > 0 && len(cells.Data)%dim == 0 && len(cells.Data)/dim == count &&
		optional(p.Weights, count) && optional(p.Labels, count) &&
		optional(scaler.Center, dim) && len(scaler.Spread) == len(scaler.Center), "points")
	if valid {
		p.Matrix = mat.NewDense(count, dim, cells.Data)
	}
	return valid
}

// domainFields handles the alignment of so many numbers.
func (s *side) domainFields(c *codec.Codec, numbers int) {
	c.Ints(&s.Raw.Domains)
	codec.List(c, &s.Domains, func(d *domains.Domain) {
		m := &d.Match
		c.Floats(&m.From, &m.Stretch, &m.To)
		c.Float(&d.Factor, &d.Fit)
		c.Require(optional(m.From, numbers) && len(m.To) == len(m.From), "domain")
		c.Require(len(m.Stretch) == len(m.From) && !slices.Contains(m.Stretch, 0), "domain")
	})
	own := s.Raw.Domains
	c.Require(optional(own, s.Raw.Len()), "domains")
	c.Require(s.Domains == nil || own != nil && below(own, len(s.Domains)), "domains")
}

// curveFields handles the scaler's curves.
func (s *side) curveFields(c *codec.Codec) {
	codec.List(c, &s.Scaling.Scaler.Curves, func(curve *space.Curve) {
		c.Float(&curve.Knee, &curve.Middle, &curve.Width)
		c.Require(curve.Knee >= 0 && curve.Width > 0, "curve")
	})
	c.Require(optional(s.Scaling.Scaler.Curves, s.Raw.Dim()), "curves")
}

// fieldsSince3 handles what version 3 added.
func (s *side) fieldsSince3(c *codec.Codec) {
	dim := s.Raw.Dim()
	matrixFields(c, &s.Raw.Given, s.Raw.Len(), dim)
	c.Floats((*[]float64)(&s.Signs))
	c.Floats(&s.Raw.Perplexities)
	c.Require(optional(s.Raw.Perplexities, s.Raw.Len()), "perplexities")
	c.Ints(&s.Raw.Lacking)
	c.Require(optional(s.Signs, dim) && below(s.Raw.Lacking, dim), "columns")
	s.valueFields(c)
	s.filledFields(c)
	c.Bool(&s.OwnFills)
}

// valueFields handles the rows whose value is known, and those values.
func (s *side) valueFields(c *codec.Codec) {
	known := points.Set{Values: s.Raw.Values}.Answered()
	values := rows.Pick(s.Raw.Values, known)
	c.Ints(&known)
	c.Floats(&values)
	if c.Require(len(values) == len(known) && below(known, s.Raw.Len()), "values") && c.Reading() && len(known) > 0 {
		s.Raw.Values = slices.Repeat([]float64{math.NaN()}, s.Raw.Len())
		for k, i := range known {
			s.Raw.Values[i] = values[k]
		}
	}
}

// censusFields handles what the side is a sample of.
func (s *side) censusFields(c *codec.Codec, census *coreset.Census) {
	codec.Int(c, &census.Total)
	for _, list := range []*[]int{&census.Rows, &census.Labels, &census.Domains} {
		c.Ints(list)
	}
	c.Require(optional(census.Rows, s.Raw.Len()) && below(census.Rows, census.Total), "sample")
	c.Require((census.Rows == nil) == (census.Total == 0), "sample")
}

// below reports whether all of some positions are from 0 to under a bound.
func below(positions []int, bound int) bool {
	return !slices.ContainsFunc(positions, func(at int) bool { return at < 0 || at >= bound })
}

// filledFields handles the positions of the cells that were gaps.
func (s *side) filledFields(c *codec.Codec) {
	cells, positions := s.Raw.Len()*s.Raw.Dim(), rows.Where(s.Raw.Filled, func(filled bool) bool { return filled })
	c.Ints(&positions)
	if c.Reading() && len(positions) > 0 && c.Require(below(positions, cells), "gaps") {
		s.Raw.Filled = make([]bool, cells)
		for _, at := range positions {
			s.Raw.Filled[at] = true
		}
	}
}

// build returns the side that was saved, and its alignment.
func (s side) build(name string, coding space.Coding) (*geometry.Side, domains.Alignment, error) {
	s.Raw.Name, s.Scaling.Scaler.Coding = name, coding
	alignment := domains.Alignment{Domains: s.Domains, Coding: coding, Side: name, Signs: s.Signs, OwnFills: s.OwnFills}
	given, errGiven := s.Raw.WithShares(s.Raw.Weights)
	raw, err := given.Ranked().WithShares(alignment.Weights(s.Raw))
	if err := cmp.Or(errGiven, err, raw.CheckLevels(coding.Categories())); err != nil {
		return nil, alignment, err
	}
	built, err := geometry.NewSide(raw, s.Scaling)
	return built, alignment, err
}
