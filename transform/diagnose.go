package transform

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Diagnostics describe what a fit did to the source. They use no target labels.
type Diagnostics struct {
	// Farthest lists the source rows that moved farthest, beside the common shift,
	// in the units of the data.
	Farthest []Move `json:"farthest"`
	// Classes is nil if the source had no labels, or over 500 classes.
	Classes  *ClassDiagnostics `json:"classes,omitempty"`
	Warnings []string          `json:"warnings"`
}

// Move tells how far the map takes a source row.
type Move struct {
	Row      int     `json:"row"` // zero-based
	Distance float64 `json:"distance"`
}

// ClassDiagnostics describe how the source's classes arrive in the target.
type ClassDiagnostics struct {
	// Purity is the mean share of a target row's mass that comes from its main
	// class. It is 1 if classes arrive unmixed.
	Purity float64 `json:"purity"`
	// PurityByClass is, for each class, its mean share where its mass arrives.
	PurityByClass []float64 `json:"purity_by_class"`
	// Agreement is how well 1-NN's predictions agree between neighbors in the
	// target, from 0 for chance to 1, times the part of the classes that they use.
	// AgreementWithout is the same without adaptation. A Verdict is the better guide.
	Agreement        float64 `json:"agreement"`
	AgreementWithout float64 `json:"agreement_without_adaptation"`
}

// More classes than this are taken for identifiers or measurements.
const maxClasses = 500

// HarmWarning begins the warning that repeats a harmful Verdict.
const HarmWarning = "adaptation may be harmful: "

// Diagnose examines the fit, and warns if the [Model.Verdict] is that it harms.
func (m *Model) Diagnose(ctx context.Context) (Diagnostics, error) {
	f, err := m.usable()
	if err != nil {
		return Diagnostics{Warnings: []string{}}, err
	}
	d, err := f.diagnostics[m.config.Space].get(func() (*Diagnostics, error) { return diagnose(ctx, f, m.config) })
	if err != nil {
		return Diagnostics{Warnings: []string{}}, err
	}
	return d.clone(), nil
}

func (d Diagnostics) clone() Diagnostics {
	if d.Farthest, d.Warnings = slices.Clone(d.Farthest), slices.Clone(d.Warnings); d.Classes != nil {
		classes := *d.Classes
		classes.PurityByClass, d.Classes = slices.Clone(classes.PurityByClass), &classes
	}
	return d
}

func diagnose(ctx context.Context, f *fitted, config Config) (*Diagnostics, error) {
	in := config.Space
	images, err := f.forward[DataSpace].mapFitted(ctx)
	if err != nil {
		return nil, err
	}
	source := f.source.raw
	d := &Diagnostics{Farthest: farthest(f.spread(source.matrix(), DataSpace), f.spread(images, DataSpace), f.source.shares), Warnings: []string{}}
	if len(f.target.rows) == 1 && f.linear == nil {
		d.Warnings = append(d.Warnings, "the target has only one row to map onto, so every source row becomes that row")
	}
	if source.labels != nil && slices.Max(source.labels) >= maxClasses {
		return d, nil
	}
	shares, weights, err := f.arrivals(ctx)
	if errors.Is(err, ErrLabels) {
		return d, nil
	} else if err != nil {
		return nil, err
	}
	c := purity(shares, weights)
	probe, err := newProbe(ctx, f.geometry, 1000)
	if err != nil {
		return nil, err
	}
	if images, err = f.forward[in].mapFitted(ctx); err != nil {
		return nil, err
	}
	// Predictions that collapse onto a few classes agree well and are poor.
	with, varietyWith, errWith := probe.judge(ctx, source.with(images), in)
	without, varietyWithout, errWithout := probe.judge(ctx, source, DataSpace)
	if err := cmp.Or(errWith, errWithout); err != nil {
		return nil, err
	}
	c.Agreement, c.AgreementWithout = with*varietyWith, without*varietyWithout
	if d.Classes = c; source.labelsAreIDs() {
		return d, nil
	}
	j, err := f.judge(ctx, config)
	if err == nil && j.harmful() {
		d.Warnings = append(d.Warnings, HarmWarning+j.estimate())
	}
	return d, err
}

// arrivals returns the shares in which classes arrive at the target's points, or at a sample of
// many, and those points' weights.
func (f *fitted) arrivals(ctx context.Context) (shares *mat.Dense, weights []float64, err error) {
	const enough = 3000
	x, y := f.source.raw, f.target
	if len(y.rows) <= enough || f.forward[DataSpace].exact() {
		shares, err = probabilities(ctx, f.plan, x)
		return shares, y.shares, err
	}
	count, err := x.classCount(max(x.count, enough))
	if err != nil {
		return nil, nil, err
	}
	mapper, err := f.inverse[DataSpace].plan.NewMapper(classify.Indicators(x.labels, count))
	if err != nil {
		return nil, nil, err
	}
	chosen := rows.Pick(y.rows, rows.Sample(len(y.rows), enough))
	cost := f.term.apply(f.between(f.source.scaled, &cloud{points: y.scaled.subset(chosen)}), f.term.classes, chosen)
	if shares, err = mapper.MapNew(ctx, otari.NewPoints{Cost: cost.Transpose(), Weights: rows.Pick(y.raw.weights, chosen)}); err != nil {
		return nil, nil, err
	}
	return classify.Normalize(shares), y.subset(chosen).shares, nil
}

// purity measures the shares in which classes arrive at target points of the given weights.
func purity(shares *mat.Dense, weights []float64) *ClassDiagnostics {
	_, count := shares.Dims()
	c, arrived := &ClassDiagnostics{PurityByClass: make([]float64, count)}, make([]float64, count)
	for j, weight := range weights {
		c.Purity += weight * floats.Max(shares.RawRowView(j))
		for class, share := range shares.RawRowView(j) {
			arrived[class] += weight * share
			c.PurityByClass[class] += weight * share * share
		}
	}
	for _, class := range rows.Positive(arrived) {
		c.PurityByClass[class] /= arrived[class]
	}
	return c
}

func farthest(source, mapped *mat.Dense, shares []float64) (moves []Move) {
	const count = 10
	shift := space.Mean(mapped, shares)
	floats.Sub(shift, space.Mean(source, shares))
	negated, moved := make([]float64, len(shares)), make([]float64, len(shift))
	for i := range negated {
		negated[i] = -floats.Distance(floats.AddTo(moved, source.RawRowView(i), shift), mapped.RawRowView(i), 2)
	}
	for _, i := range rows.Least(nil, negated, count) {
		moves = append(moves, Move{Row: i, Distance: -negated[i]})
	}
	return moves
}
