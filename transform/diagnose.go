package transform

import (
	"context"
	"errors"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/marginal"
)

// Diagnostics describe what a fit did to the source. They use no target labels.
type Diagnostics struct {
	// Farthest lists the source rows that moved farthest, beside the common shift,
	// in the units of the data. Those that a sample left out are not among them.
	Farthest []Move `json:"farthest"`
	// Classes is nil if the source had no labels, or over 1000 classes.
	Classes *ClassDiagnostics `json:"classes,omitempty"`
	// OtherSign lists the features that have one sign in both samples, but the other too
	// among mapped or aligned points in DataSpace.
	OtherSign []int `json:"other_sign,omitempty"`
	// Findings says what to look out for, and Warnings holds just the Text of each.
	Findings []Finding `json:"findings,omitempty"`
	Warnings []string  `json:"warnings"`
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
}

// Diagnose examines the fit, and warns if the [Model.Verdict] is that it harms.
func (m *Model) Diagnose(ctx context.Context) (Diagnostics, error) {
	f, err := m.usable()
	if err != nil {
		return Diagnostics{Warnings: []string{}}, err
	}
	d, err := f.diagnostics[m.config.Space].Get(ctx, func() (Diagnostics, error) { return f.diagnose(ctx, m.config) })
	if err != nil {
		return Diagnostics{Warnings: []string{}}, err
	}
	d.Farthest, d.OtherSign = slices.Clone(d.Farthest), slices.Clone(d.OtherSign)
	d.Findings, d.Warnings = wording.Terms{}.Word(d.Findings...), []string{}
	for _, warning := range d.Findings {
		d.Warnings = append(d.Warnings, warning.Text)
	}
	if d.Classes != nil {
		d.Classes = new(*d.Classes)
		d.Classes.PurityByClass = slices.Clone(d.Classes.PurityByClass)
	}
	return d, nil
}

func (f *fitted) diagnose(ctx context.Context, config Config) (d Diagnostics, _ error) {
	images, err := f.forward[DataSpace].Fitted(ctx)
	if err != nil {
		return d, err
	}
	source, units := f.source(), f.units(DataSpace)
	for _, move := range assess.Farthest(units.OneHot(source.Matrix), units.OneHot(images), source.Shares, 10) {
		move.Row = f.found.Censuses[SourceSide].Row(move.Row)
		d.Farthest = append(d.Farthest, Move(move))
	}
	if config.Space == DataSpace {
		given := marginal.SignsOf(f.unaligned(SourceSide).Matrix, f.unaligned(TargetSide).Matrix)
		output := marginal.SignsOf(images, f.target().Matrix)
		changed := func(k int) bool { return given[k] != 0 && output[k] != given[k] }
		d.OtherSign = rows.Where(rows.All(source.Dim()), changed)
	}
	_, moved := f.trust(config.Space)
	if moved > 0 && len(f.problem.Pair.Target.Weighted) == 1 && f.mapIn(DataSpace) != Linear {
		d.Findings = append(d.Findings, Finding{Kind: WarnSingleTarget})
	}
	if source.Labels != nil && slices.Max(source.Labels) >= labels.MostClasses {
		return d, nil
	}
	var e belief.Estimate
	err = parallel.Do(func() (err error) {
		d.Classes, err = f.diagnoseClasses(ctx)
		return err
	}, func() (err error) {
		if !labels.AreIDs(source.Labels) {
			e, err = f.estimate(ctx, config)
		}
		return err
	})
	if errors.Is(err, ErrLabels) {
		return d, nil
	}
	if err == nil && e.Baseline.Harmful() {
		d.Findings = append(d.Findings, Finding{Kind: WarnHarmful, Text: e.Verdict().String()})
	}
	return d, err
}

func (f *fitted) diagnoseClasses(ctx context.Context) (*ClassDiagnostics, error) {
	chosen := f.target().Sample(belief.Examined)
	shares, err := f.classes.Arrivals(ctx, chosen)
	if err != nil {
		return nil, err
	}
	c := &ClassDiagnostics{}
	c.Purity, c.PurityByClass = assess.Purity(shares, f.target().Subset(chosen).Shares)
	return c, nil
}
