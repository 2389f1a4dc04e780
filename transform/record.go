package transform

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// record is the model section of a file. One method both writes and reads each part of it, and
// the order of its calls is the format.
type record struct {
	version        int
	config         Config // as the user gave it
	ownDistance    bool
	source, target sideRecord
	coding         space.Coding
	classes        labels.Classes
	discounts      [][]float64
	found          findings
	plan           []byte
}

type sideRecord struct {
	raw     points.Set
	scaling geometry.Scaling
	domains []domains.Domain
	signs   marginal.Signs
}

func (r *record) fields(c *codec.Codec) {
	config := &r.config
	c.Fields(&config.Solver, codec.SolverInts)
	codec.Int(c, &config.Metric)
	codec.Int(c, &config.Scale)
	codec.Int(c, &r.found.scale)
	c.Require(metrics.Has(int(config.Metric)) && scales.Has(int(config.Scale)) && scales.Has(int(r.found.scale)), "settings")
	c.Fields(&config.Solver, codec.SolverFloats)
	c.Float(&r.found.discount)
	for _, v := range []*bool{&r.ownDistance, &config.Refine, &config.SemiSupervised, &config.AutoPerplexity} {
		c.Bool(v)
	}
	c.Floats(&config.ClassShares)
	c.Strings(&r.found.choices)
	if !r.source.fields(c) || !r.target.fields(c) {
		return
	}
	x, y, dim := r.source.scaling, r.target.scaling, r.source.raw.Dim()
	c.Require(r.target.raw.Dim() == dim && len(x.Scaler.Spread) == len(y.Scaler.Spread), "number of features")
	r.classFields(c)
	c.Bytes(&r.plan)
	if r.version >= 2 {
		r.fieldsSince2(c, dim)
	}
	if r.version >= 3 {
		r.fieldsSince3(c, dim)
	} else {
		// There was no quantile map, so that is how the model goes on mapping.
		c.Require(r.config.Map != Quantile, "settings")
		r.found.maps = [2]Map{r.config.mapIn(ModelSpace), r.config.mapIn(ModelSpace)}
	}
	if c.Require(optional(r.coding, dim), "coding") {
		c.Require(optional(x.Origin, len(r.coding.Axes(dim))) && len(y.Origin) == len(x.Origin), "origin")
	}
	if !config.Impute && len(config.Categorical)+len(r.source.raw.Lacking)+len(r.target.raw.Lacking) == 0 {
		dim = 0
	}
	for _, gaps := range []geometry.Gaps{r.found.sourceGaps, r.found.targetGaps} {
		c.Require(len(gaps.Fills) == dim && len(gaps.Counts) == dim, "gaps")
	}
}

// fieldsSince2 handles what version 2 added. The zero values are how version 1 behaved.
func (r *record) fieldsSince2(c *codec.Codec, dim int) {
	codec.Int(c, &r.config.Space)
	c.Require(spaces.Has(int(r.config.Space)), "settings")
	for _, scaler := range []*space.Scaler{&r.source.scaling.Scaler, &r.target.scaling.Scaler} {
		codec.List(c, &scaler.Curves, func(curve *space.Curve) {
			c.Fields(curve, []string{"Knee", "Middle", "Width"})
			c.Require(curve.Knee >= 0 && curve.Width > 0, "curve")
		})
		c.Require(optional(scaler.Curves, dim), "curves")
	}
	c.Ints(&r.classes.Absent)
	matrixFields(c, &r.found.probabilities, r.target.raw.Len(), r.classes.Count())
	c.Ints(&r.config.Categorical)
	c.Bool(&r.config.Impute)
	r.codingFields(c)
	codec.Int(c, &r.config.Map)
	c.Bool(&r.config.Regression)
	c.Fields(&r.config.Solver, []string{"Relax", "RelaxCost"})
	if !c.Require(maps.Has(int(r.config.Map)) && optional(r.coding, dim), "settings") {
		return
	}
	numbers := len(r.coding.NumberFeatures(dim))
	r.source.domainFields(c, numbers)
	r.target.domainFields(c, numbers)
	if r.config.mapIn(DataSpace) == Linear {
		linearFields(c, &r.found.linear, numbers)
	}
}

// fieldsSince3 handles what version 3 added.
func (r *record) fieldsSince3(c *codec.Codec, dim int) {
	for s := range r.found.maps {
		inForce := &r.found.maps[s]
		codec.Int(c, inForce)
		c.Require(*inForce == r.config.mapIn(Space(s)) || *inForce == r.config.mapIn(ModelSpace), "map")
	}
	for _, side := range []*sideRecord{&r.source, &r.target} {
		matrixFields(c, &side.raw.Given, side.raw.Len(), dim)
		c.Floats((*[]float64)(&side.signs))
		c.Floats(&side.raw.Perplexities)
		c.Require(optional(side.raw.Perplexities, side.raw.Len()), "perplexities")
		c.Ints(&side.raw.Lacking)
		c.Require(optional(side.signs, dim) && !slices.ContainsFunc(side.raw.Lacking, func(k int) bool { return k < 0 || k >= dim }), "columns")
	}
}

// fields reports whether the side has points.
func (r *sideRecord) fields(c *codec.Codec) bool {
	var cells blas64.General
	if !c.Reading() {
		cells = r.raw.Matrix.RawMatrix()
	}
	p, scaler := &r.raw, &r.scaling.Scaler
	codec.Int(c, &cells.Rows)
	codec.Int(c, &cells.Cols)
	for _, v := range []*[]float64{&cells.Data, &p.Weights, &scaler.Center, &scaler.Spread, &r.scaling.Origin} {
		c.Floats(v)
	}
	c.Ints(&p.Labels)
	c.Bool(&scaler.Normalize)
	c.Bool(&r.scaling.NeedsDirection)
	count, dim := cells.Rows, cells.Cols
	valid := c.Require(count > 0 && dim > 0 && len(cells.Data)%dim == 0 && len(cells.Data)/dim == count &&
		optional(p.Weights, count) && optional(p.Labels, count) &&
		optional(scaler.Center, dim) && len(scaler.Spread) == len(scaler.Center), "points")
	if valid {
		p.Matrix = mat.NewDense(count, dim, cells.Data)
	}
	return valid
}

func (r *sideRecord) domainFields(c *codec.Codec, numbers int) {
	c.Ints(&r.raw.Domains)
	codec.List(c, &r.domains, func(d *domains.Domain) {
		m := &d.Match
		for _, v := range []*[]float64{&m.From, &m.Stretch, &m.To} {
			c.Floats(v)
		}
		c.Float(&d.Factor)
		c.Float(&d.Fit)
		c.Require(optional(m.From, numbers) && len(m.Stretch) == len(m.From) && len(m.To) == len(m.From) && !slices.Contains(m.Stretch, 0), "domain")
	})
	own := r.raw.Domains
	c.Require(optional(own, r.raw.Len()) && (r.domains == nil || len(own) > 0 && slices.Min(own) >= 0 && slices.Max(own) < len(r.domains)), "domains")
}

func (r *record) classFields(c *codec.Codec) {
	classes := &r.classes
	c.Ints(&classes.Of)
	c.Floats(&classes.Mass)
	c.Floats(&classes.Factors)
	codec.List(c, &r.discounts, func(row *[]float64) {
		c.Floats(row)
		c.Require(len(*row) == r.target.raw.Len(), "class term")
	})
	if classes.Of == nil {
		c.Require(classes.Mass == nil && classes.Factors == nil && r.discounts == nil, "class term")
		return
	}
	c.Require(len(classes.Of) == r.source.raw.Len() && slices.Min(classes.Of) >= 0 && slices.Max(classes.Of) < classes.Count() &&
		optional(classes.Factors, classes.Count()) && optional(r.discounts, classes.Count()), "class term")
}

func (r *record) codingFields(c *codec.Codec) {
	codec.List(c, (*[]space.Feature)(&r.coding), func(feature *space.Feature) {
		c.Bool(&feature.Category)
		c.Bool(&feature.Uncompared)
		c.Ints(&feature.Own)
		c.Ints(&feature.Pooled)
		c.Require(feature.Valid(), "coding")
	})
	c.Require(slices.Equal(r.coding.Categories(), slices.Sorted(slices.Values(r.config.Categorical))), "categories")
	for _, gaps := range []*geometry.Gaps{&r.found.sourceGaps, &r.found.targetGaps} {
		c.Floats(&gaps.Fills)
		c.Ints(&gaps.Counts)
	}
}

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
