package record

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/coreset"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Settings are those of package transform, as the user gave them. Its enumerations are numbers here.
type Settings struct {
	Solver               otari.Settings
	Metric, Scale, Space int
	Sample               int
	Map                  rowmap.Kind
	Categorical          []int
	ClassShares          []float64

	OwnDistance, Regression, Impute, Refine, Plain, SemiSupervised, AutoPerplexity bool
}

// Findings are what a fit has learned beside its problem and its plan.
type Findings struct {
	Scale    int               // in force
	Maps     [2]rowmap.Kind    // in force, in the data's space and in the model's
	Gaps     [2]geometry.Gaps  // of the source and the target
	Censuses [2]coreset.Census // of the same
	Beliefs  belief.Beliefs
	Discount float64          // what the class term takes off the plan's cost
	Choices  []string         // what was chosen, and why
	Linear   space.Linear     // if that is the map
	Outcome  *regress.Outcome // of a regression's linear map, or nil
	Sign     regress.Sign     // of a regression's values
}

// Model is the model section of a file.
type Model struct {
	Settings Settings
	Findings
	Plan []byte

	source, target side
	coding         space.Coding
	classes        labels.Classes
	discounts      [][]float64
}

// Encode returns the section of a model with the given problem, in the current version.
func (m Model) Encode(p transport.Problem) []byte {
	m.source, m.target = newSide(p.Pair.Source, p.SourceDomains), newSide(p.Pair.Target, p.TargetDomains)
	m.coding, m.classes, m.discounts = p.Pair.Coding, p.Classes, p.Discounts
	return codec.Encode(func(c *codec.Codec) { m.fields(c, codec.Version) })
}

// Decode reads a file of any version. The problem has yet to get the settings of its Pair.
func Decode(file codec.File) (m Model, p transport.Problem, err error) {
	if err := codec.Decode(file.Model, func(c *codec.Codec) { m.fields(c, file.Version) }); err != nil {
		return m, p, err
	}
	m.migrate(file.Version)
	p = transport.Problem{Pair: geometry.Pair{Coding: m.coding}, Classes: m.classes, Discounts: m.discounts}
	var sourceErr, targetErr error
	p.Pair.Source, p.SourceDomains, sourceErr = m.source.build("source", m.coding)
	p.Pair.Target, p.TargetDomains, targetErr = m.target.build("target", m.coding)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return m, p, fmt.Errorf("%w: %w", codec.ErrDamaged, err)
	}
	return m, p, nil
}

func (m *Model) fields(c *codec.Codec, version int) {
	s := &m.Settings
	c.Fields(&s.Solver, codec.SolverInts)
	codec.Int(c, &s.Metric, &s.Scale, &m.Scale)
	c.Fields(&s.Solver, codec.SolverFloats)
	c.Float(&m.Discount)
	c.Bool(&s.OwnDistance, &s.Refine, &s.SemiSupervised, &s.AutoPerplexity)
	c.Floats(&s.ClassShares)
	c.Strings(&m.Choices)
	if !m.source.fields(c) || !m.target.fields(c) {
		return
	}
	x, y, dim := m.source.Scaling, m.target.Scaling, m.source.Raw.Dim()
	c.Require(m.target.Raw.Dim() == dim && len(x.Scaler.Spread) == len(y.Scaler.Spread), "number of features")
	m.classFields(c)
	c.Bytes(&m.Plan)
	if version >= 4 {
		c.Bool(&s.Plain)
	}
	if version >= 2 {
		m.fieldsSince2(c, version, dim)
	}
	if version >= 3 {
		m.fieldsSince3(c)
	}
	if version >= 4 {
		m.fieldsSince4(c)
	}
	c.Require(version >= 3 || s.Map != rowmap.QuantileKind, "settings")
	if c.Require(optional(m.coding, dim), "coding") {
		c.Require(optional(x.Origin, len(m.coding.Axes(dim))) && len(y.Origin) == len(x.Origin), "origin")
	}
	if !s.Impute && len(s.Categorical)+len(m.source.Raw.Lacking)+len(m.target.Raw.Lacking) == 0 {
		dim = 0
	}
	for _, gaps := range m.Gaps {
		c.Require(len(gaps.Fills) == dim && len(gaps.Counts) == dim, "gaps")
	}
}

func (m *Model) fieldsSince2(c *codec.Codec, version, dim int) {
	s := &m.Settings
	codec.Int(c, &s.Space)
	m.source.curveFields(c)
	m.target.curveFields(c)
	c.Ints(&m.classes.Absent)
	c.Require(below(m.classes.Absent, m.classes.Count()), "absent classes")
	matrixFields(c, &m.Beliefs.Probabilities, m.target.Raw.Len(), m.classes.Count())
	c.Ints(&s.Categorical)
	c.Bool(&s.Impute)
	m.codingFields(c)
	codec.Int(c, &s.Map)
	c.Bool(&s.Regression)
	c.Fields(&s.Solver, []string{"Relax", "RelaxCost"})
	if !c.Require(optional(m.coding, dim), "coding") {
		return
	}
	numbers := len(m.coding.NumberFeatures(dim))
	m.source.domainFields(c, numbers)
	m.target.domainFields(c, numbers)
	if s.Map.Resolve(s.Regression, false) != rowmap.LinearKind {
		return
	}
	allNumbers := m.Outcome != nil // and not just those that are compared
	if version >= 3 && s.Regression {
		c.Bool(&allNumbers)
	}
	if allNumbers {
		numbers = len(m.coding.AllNumbers().NumberFeatures(dim))
	}
	linearFields(c, &m.Linear, numbers)
}

func (m *Model) fieldsSince3(c *codec.Codec) {
	s := &m.Settings
	codec.Int(c, &m.Maps[0], &m.Maps[1])
	usual := s.Map.Resolve(s.Regression, false)
	c.Require(m.Maps[0] == usual || m.Maps[0] == s.Map.Resolve(s.Regression, m.discounts != nil), "map")
	c.Require(m.Maps[1] == usual, "map")
	m.source.fieldsSince3(c)
	m.target.fieldsSince3(c)
	o := *cmp.Or(m.Outcome, &regress.Outcome{})
	if m.Outcome == nil && s.Regression && usual == rowmap.LinearKind {
		o.Undone = -1 // for none
	}
	c.Float(&o.Lesson.Level.Offset, &o.Lesson.Level.Growth, &o.Undone)
	c.Bool(&o.Within)
	if c.Reading() && s.Regression && usual == rowmap.LinearKind && o.Undone >= 0 {
		m.Outcome = &o
	}
}

// fieldsSince4 handles the mixture, what labels have taught, and the samples.
func (m *Model) fieldsSince4(c *codec.Codec) {
	b, count, target := &m.Beliefs, m.classes.Count(), m.target.Raw
	mixtureFields(c, &b.Mixture, count, len(m.target.Domains))
	matrixFields(c, &b.Inferred, target.Len(), count)
	if b.Mixed() {
		classes := m.source.Raw.Labels
		c.Require(b.Probabilities != nil && m.discounts != nil, "trust")
		c.Require(classes != nil && slices.Max(slices.Concat(classes, target.Labels)) == count-1, "trust")
	}
	stackFields(c, &b.Stack, &b.Validation, count)
	c.Require(b.Stack.Labels == 0 || b.Mixed() && target.Labels != nil, "stack")
	lesson := &cmp.Or(m.Outcome, &regress.Outcome{}).Lesson
	c.Floats(&lesson.Residuals)
	c.Require(optional(lesson.Residuals, len(target.Values)), "residuals")
	codec.Int(c, &m.Sign)
	codec.Int(c, &m.Settings.Sample)
	m.source.censusFields(c, &m.Censuses[0])
	m.target.censusFields(c, &m.Censuses[1])
}
