package transform

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// The causes of a failure to load.
var (
	// ErrDamaged means that the data are truncated, changed or not a model.
	ErrDamaged = codec.ErrDamaged
	// ErrVersion means that a newer release saved the model.
	ErrVersion = codec.ErrVersion
)

// LoadOptions supply what a file cannot hold. Each must be set exactly if it was
// set for the fit.
type LoadOptions struct {
	Distance func(source, target []float64) float64
	Penalty  otari.Penalty
}

// Save writes the fitted model, which holds the source and target points. Every
// later release can load it.
func (m *Model) Save(w io.Writer) error {
	f, err := m.usable()
	if err != nil {
		return err
	}
	s := saved{version: codec.Version, config: m.config, problem: f.problem, findings: f.findings, ownDistance: f.distance != nil}
	if s.plan, err = f.plan.MarshalBinary(); err != nil {
		return err
	}
	return codec.File{Version: s.version, Model: codec.Encode(s.fields)}.Write(w)
}

// SaveFile is like Save. If it fails, a file that was there stays whole.
func (m *Model) SaveFile(path string) error { return atomicfile.Write(path, m.Save) }

// Load reads a model that Save wrote, or the model within a saved adapter. It maps
// points exactly as the saved one did.
func Load(r io.Reader, options LoadOptions) (*Model, error) {
	file, err := codec.Read(r)
	if err != nil {
		return nil, err
	}
	s := saved{version: file.Version}
	s.geometry = &geometry{source: &domain{raw: &points{name: "source"}}, target: &domain{raw: &points{name: "target"}}}
	if err := codec.Decode(file.Model, s.fields); err != nil {
		return nil, err
	}
	if s.ownDistance && options.Distance == nil {
		return nil, fmt.Errorf("%w: the model was fitted with a Distance of your own, which must be supplied again", otari.ErrSettings)
	} else if !s.ownDistance && options.Distance != nil {
		return nil, fmt.Errorf("%w: the model was fitted without a Distance", otari.ErrSettings)
	}
	s.config.Distance, s.config.Solver.Penalty = options.Distance, options.Penalty
	s.metric, s.distance, s.refined = s.config.Metric, options.Distance, s.config.refines()
	for _, d := range []*domain{s.source, s.target} {
		d.scaler.Coding = s.coding
		if err = d.setShares(); err == nil {
			err = cmp.Or(d.raw.checkLevels(s.config.Categorical), d.rescale())
		}
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
		}
	}
	plan, err := otari.UnmarshalPlan(s.plan, s.cost(), options.Penalty)
	if err != nil {
		return nil, err
	}
	m := NewModel(s.config)
	m.fitted.Store(newFitted(s.problem, plan, s.findings))
	return m, nil
}

// LoadFile is like Load, for the named file.
func LoadFile(path string, options LoadOptions) (m *Model, err error) {
	err = codec.Open(path, func(r io.Reader) error {
		m, err = Load(r, options)
		return err
	})
	return m, err
}

// saved is the model section of a file.
type saved struct {
	version     int
	config      Config // as the user gave it
	ownDistance bool
	problem
	findings
	plan []byte
}

func (s *saved) fields(c *codec.Codec) {
	config := &s.config
	c.Fields(&config.Solver, codec.SolverInts)
	codec.Int(c, &config.Metric)
	codec.Int(c, &config.Scale)
	codec.Int(c, &s.scale)
	c.Require(metrics.Has(int(config.Metric)) && scales.Has(int(config.Scale)) && scales.Has(int(s.scale)), "settings")
	c.Fields(&config.Solver, codec.SolverFloats)
	c.Float(&s.discount)
	for _, v := range []*bool{&s.ownDistance, &config.Refine, &config.SemiSupervised, &config.AutoPerplexity} {
		c.Bool(v)
	}
	c.Floats(&config.ClassShares)
	c.Strings(&s.choices)
	s.source.fields(c)
	s.target.fields(c)
	x, y := s.source, s.target
	c.Require(x.raw.dim == y.raw.dim && len(x.scaler.Spread) == len(y.scaler.Spread), "number of features")
	s.term.fields(c, x.raw.count, y.raw.count)
	if c.Bytes(&s.plan); s.version >= 2 {
		s.fieldsSince2(c)
	}
	if c.Require(optional(s.coding, x.raw.dim), "coding") {
		axes := len(s.coding.Axes(x.raw.dim))
		c.Require(optional(x.origin, axes) && len(y.origin) == len(x.origin), "origin")
	}
}

// fieldsSince2 handles what version 2 added. The zero values are how version 1 behaved.
func (s *saved) fieldsSince2(c *codec.Codec) {
	codec.Int(c, &s.config.Space)
	c.Require(spaces.Has(int(s.config.Space)), "settings")
	for _, d := range []*domain{s.source, s.target} {
		codec.List(c, &d.scaler.Curves, func(curve *space.Curve) {
			c.Fields(curve, []string{"Knee", "Middle", "Width"})
			c.Require(curve.Knee >= 0 && curve.Width > 0, "curve")
		})
		c.Require(optional(d.scaler.Curves, d.raw.dim), "curves")
	}
	c.Ints(&s.term.absent)
	matrixFields(c, &s.probabilities, s.target.raw.count, s.term.count())
	c.Ints(&s.config.Categorical)
	c.Bool(&s.config.Impute)
	s.features.fields(c, s.config, s.source.raw.dim)
	codec.Int(c, &s.config.Map)
	c.Bool(&s.config.Regression)
	c.Fields(&s.config.Solver, []string{"Relax", "RelaxCost"})
	if !c.Require(maps.Has(int(s.config.Map)) && optional(s.coding, s.source.raw.dim), "settings") {
		return
	}
	numbers := len(s.numbers(s.source.raw.dim))
	s.source.siteFields(c, numbers)
	if s.target.siteFields(c, numbers); s.config.linear() {
		s.linear = cmp.Or(s.linear, &space.Linear{})
		linearFields(c, s.linear, numbers)
	}
}

func (d *domain) siteFields(c *codec.Codec, numbers int) {
	c.Ints(&d.raw.sites)
	codec.List(c, &d.sites, func(s *site) {
		m := &s.match
		for _, v := range []*[]float64{&m.From, &m.Stretch, &m.To} {
			c.Floats(v)
		}
		c.Float(&s.factor)
		c.Float(&s.fit)
		c.Require(optional(m.From, numbers) && len(m.Stretch) == len(m.From) && len(m.To) == len(m.From) && !slices.Contains(m.Stretch, 0), "domain")
	})
	sites := d.raw.sites
	c.Require(optional(sites, d.raw.count) && (d.sites == nil || len(sites) > 0 && slices.Min(sites) >= 0 && slices.Max(sites) < len(d.sites)), "domains")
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
	if codec.Int(c, &rank); c.Require(rank >= 0 && rank <= numbers, "linear map") && rank > 0 {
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
	if c.Floats(&cells); c.Require(optional(cells, height*width), "matrix") && c.Reading() && cells != nil {
		*m = mat.NewDense(height, width, cells)
	}
}

func (f *features) fields(c *codec.Codec, config Config, count int) {
	codec.List(c, (*[]space.Feature)(&f.coding), func(feature *space.Feature) {
		c.Bool(&feature.Category)
		c.Bool(&feature.Uncompared)
		c.Ints(&feature.Own)
		c.Ints(&feature.Pooled)
		c.Require(feature.Valid(), "coding")
	})
	c.Require(slices.Equal(f.categories(), slices.Sorted(slices.Values(config.Categorical))), "categories")
	if !config.Impute && len(config.Categorical) == 0 {
		count = 0
	}
	for side := range f.fills {
		c.Floats(&f.fills[side])
		c.Ints(&f.gaps[side])
		c.Require(len(f.fills[side]) == count && len(f.gaps[side]) == count, "gaps")
	}
}

// optional reports whether a list is absent or has the given length.
func optional[T any](list []T, length int) bool { return list == nil || len(list) == length }

func (d *domain) fields(c *codec.Codec) {
	p := d.raw
	codec.Int(c, &p.count)
	codec.Int(c, &p.dim)
	for _, v := range []*[]float64{&p.data, &p.weights, &d.scaler.Center, &d.scaler.Spread, &d.origin} {
		c.Floats(v)
	}
	c.Ints(&p.labels)
	c.Bool(&d.scaler.Normalize)
	c.Bool(&d.needsDirection)
	c.Require(p.count > 0 && p.dim > 0 && len(p.data)%p.dim == 0 && len(p.data)/p.dim == p.count &&
		optional(p.weights, p.count) && optional(p.labels, p.count) &&
		optional(d.scaler.Center, p.dim) && len(d.scaler.Spread) == len(d.scaler.Center), "points")
}

func (t *classTerm) fields(c *codec.Codec, sources, targets int) {
	c.Ints(&t.classes)
	c.Floats(&t.mass)
	c.Floats(&t.factors)
	codec.List(c, &t.discounts, func(row *[]float64) {
		c.Floats(row)
		c.Require(len(*row) == targets, "class term")
	})
	if t.classes == nil {
		c.Require(t.mass == nil && t.factors == nil && t.discounts == nil, "class term")
		return
	}
	c.Require(len(t.classes) == sources && slices.Min(t.classes) >= 0 && slices.Max(t.classes) < t.count() &&
		optional(t.factors, t.count()) && optional(t.discounts, t.count()), "class term")
}
