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
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// NewSide returns the record of a side and its alignment.
func NewSide(s *geometry.Side, a domains.Alignment) Side {
	return Side{s.Raw, s.Scaling, a.Domains, a.Signs, a.OwnFills}
}

// Side is the source or the target.
type Side struct {
	Raw      points.Set
	Scaling  geometry.Scaling
	Domains  []domains.Domain
	Signs    marginal.Signs
	OwnFills bool
}

// Fields handles what version 1 has, and reports whether the side has points.
func (r *Side) Fields(c *codec.Codec) bool {
	var cells blas64.General
	if !c.Reading() {
		cells = r.Raw.Matrix.RawMatrix()
	}
	p, scaler := &r.Raw, &r.Scaling.Scaler
	codec.Int(c, &cells.Rows)
	codec.Int(c, &cells.Cols)
	for _, v := range []*[]float64{&cells.Data, &p.Weights, &scaler.Center, &scaler.Spread, &r.Scaling.Origin} {
		c.Floats(v)
	}
	c.Ints(&p.Labels)
	c.Bool(&scaler.Normalize)
	c.Bool(&r.Scaling.NeedsDirection)
	count, dim := cells.Rows, cells.Cols
	valid := c.Require(count > 0 && dim > 0 && len(cells.Data)%dim == 0 && len(cells.Data)/dim == count &&
		Optional(p.Weights, count) && Optional(p.Labels, count) &&
		Optional(scaler.Center, dim) && len(scaler.Spread) == len(scaler.Center), "points")
	if valid {
		p.Matrix = mat.NewDense(count, dim, cells.Data)
	}
	return valid
}

// DomainFields handles the alignment of so many numbers.
func (r *Side) DomainFields(c *codec.Codec, numbers int) {
	c.Ints(&r.Raw.Domains)
	codec.List(c, &r.Domains, func(d *domains.Domain) {
		m := &d.Match
		for _, v := range []*[]float64{&m.From, &m.Stretch, &m.To} {
			c.Floats(v)
		}
		c.Float(&d.Factor)
		c.Float(&d.Fit)
		c.Require(Optional(m.From, numbers) && len(m.Stretch) == len(m.From) && len(m.To) == len(m.From) && !slices.Contains(m.Stretch, 0), "domain")
	})
	own := r.Raw.Domains
	c.Require(Optional(own, r.Raw.Len()) && (r.Domains == nil || len(own) > 0 && slices.Min(own) >= 0 && slices.Max(own) < len(r.Domains)), "domains")
}

// CurveFields handles the scaler's curves.
func (r *Side) CurveFields(c *codec.Codec) {
	codec.List(c, &r.Scaling.Scaler.Curves, func(curve *space.Curve) {
		c.Fields(curve, []string{"Knee", "Middle", "Width"})
		c.Require(curve.Knee >= 0 && curve.Width > 0, "curve")
	})
	c.Require(Optional(r.Scaling.Scaler.Curves, r.Raw.Dim()), "curves")
}

// FieldsSince3 handles what version 3 added.
func (r *Side) FieldsSince3(c *codec.Codec) {
	dim := r.Raw.Dim()
	Matrix(c, &r.Raw.Given, r.Raw.Len(), dim)
	c.Floats((*[]float64)(&r.Signs))
	c.Floats(&r.Raw.Perplexities)
	c.Require(Optional(r.Raw.Perplexities, r.Raw.Len()), "perplexities")
	c.Ints(&r.Raw.Lacking)
	c.Require(Optional(r.Signs, dim) && below(r.Raw.Lacking, dim), "columns")
	r.valueFields(c)
	r.filledFields(c)
	c.Bool(&r.OwnFills)
}

// valueFields handles the rows whose value is known, and those values.
func (r *Side) valueFields(c *codec.Codec) {
	known := points.Set{Values: r.Raw.Values}.Answered()
	values := rows.Pick(r.Raw.Values, known)
	c.Ints(&known)
	c.Floats(&values)
	if c.Require(len(values) == len(known) && below(known, r.Raw.Len()), "values") && c.Reading() && len(known) > 0 {
		r.Raw.Values = slices.Repeat([]float64{math.NaN()}, r.Raw.Len())
		for k, i := range known {
			r.Raw.Values[i] = values[k]
		}
	}
}

// below reports whether all of some positions are from 0 to under a bound.
func below(positions []int, bound int) bool {
	return !slices.ContainsFunc(positions, func(at int) bool { return at < 0 || at >= bound })
}

// filledFields handles the positions of the cells that were gaps.
func (r *Side) filledFields(c *codec.Codec) {
	cells, positions := r.Raw.Len()*r.Raw.Dim(), rows.Where(r.Raw.Filled, func(filled bool) bool { return filled })
	c.Ints(&positions)
	if c.Reading() && len(positions) > 0 && c.Require(below(positions, cells), "gaps") {
		r.Raw.Filled = make([]bool, cells)
		for _, at := range positions {
			r.Raw.Filled[at] = true
		}
	}
}

// Build returns the side that was saved, and its alignment.
func (r Side) Build(name string, coding space.Coding) (*geometry.Side, domains.Alignment, error) {
	r.Raw.Name, r.Scaling.Scaler.Coding = name, coding
	alignment := domains.Alignment{Domains: r.Domains, Coding: coding, Side: name, Signs: r.Signs, OwnFills: r.OwnFills}
	given, errGiven := r.Raw.WithShares(r.Raw.Weights)
	raw, err := given.Ranked().WithShares(alignment.Weights(r.Raw))
	if err := cmp.Or(errGiven, err, raw.CheckLevels(coding.Categories())); err != nil {
		return nil, alignment, err
	}
	side, err := geometry.NewSide(raw, r.Scaling)
	return side, alignment, err
}
