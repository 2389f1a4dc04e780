package transform

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Shift says to what a Regression has put down the difference between the two sides.
type Shift struct {
	// Measurement is the part of the difference in means and spreads that the map undoes, from 0 to 1.
	// Population is the rest, which is left alone.
	Measurement float64 `json:"measurement"`
	Population  float64 `json:"population"`
	// Within is true if the target is the source, or a part of it, and so needs no map.
	Within bool `json:"within"`
	// A label y of the source is LabelOffset + LabelScale·y in the target. Only target labels make them
	// other than 0 and 1.
	LabelOffset float64 `json:"label_offset"`
	LabelScale  float64 `json:"label_scale"`
}

// TransformValues returns values of the source at the level of the target's. They change only after a
// SemiSupervised fit. The predictions of a frozen model, behind InverseTransform, need that.
func (m *Model) TransformValues(values []float64) ([]float64, error) {
	f, err := m.usable()
	if err != nil {
		return nil, err
	}
	return f.found.lesson.Level.Apply(values), nil
}

// MappedValues returns the Values of points of the source's domain, for a regressor that is trained on their images.
// After a SemiSupervised fit they are at the target's level, and have the errors that its values showed around each image.
func (m *Model) MappedValues(ctx context.Context, sample Sample) ([]float64, error) {
	f, p, err := m.open(sample, SourceSide)
	if err == nil {
		err = labels.CheckLength(p, len(sample.Values))
	}
	if err != nil {
		return nil, err
	}
	images, err := f.forward[DataSpace].New(ctx, p)
	if err != nil {
		return nil, err
	}
	return f.mend(ctx, images, sample.Values)
}

// mend returns a source model's values for aligned target points, in the light of the target's values.
func (f *fitted) mend(ctx context.Context, raw *mat.Dense, values []float64) ([]float64, error) {
	mender, err := f.mender.Get(ctx, func() (regress.Mender, error) {
		return f.found.lesson.Mender(ctx, f.target(), f.problem.Pair.Source.Units(false))
	})
	if err != nil {
		return nil, err
	}
	return mender.Mend(raw, values), nil
}

// joinSites is joinDomains for a regression. All the source's domains keep their weights, since one that is
// far from the target has other labels to teach.
func joinSites(ctx context.Context, p transport.Problem, config Config) (transport.Problem, error) {
	sides, alignments, err := regress.Align(p.Pair.Source.Raw, p.Pair.Target.Raw, p.Pair.Coding)
	if err != nil || alignments[0].Domains == nil && alignments[1].Domains == nil {
		return p, err
	}
	p, err = newProblem(ctx, sides[0], sides[1], p.Pair.Coding, config)
	p.SourceDomains, p.TargetDomains = alignments[0], alignments[1]
	return p, err
}

// fitRegression adds the linear map and the lesson to the findings. A relaxed side counts as the plan weighs it.
func fitRegression(ctx context.Context, pair geometry.Pair, plan *otari.Plan, found *findings) error {
	source, target, coding := pair.Source.Raw, pair.Target.Raw, pair.Coding.AllNumbers()
	if plan.Settings().Relax != otari.Balanced {
		source.Shares, target.Shares = plan.SourceMasses(), plan.TargetMasses()
	}
	shift := regress.NewShift(source, target, coding)
	if pair.Target.Raw.Valued() != nil {
		var err error
		shift, found.lesson, err = shift.Learn(ctx, pair.Source.Raw, pair.Target.Raw, pair.Source.Units(false))
		if err != nil {
			return err
		}
	}
	found.linear, found.undone, found.within = shift.Match.Linear(), shift.Undone(), shift.Within
	found.choices = append(found.choices, shift.Notes(pair.Source.Raw, len(pair.Target.Raw.Valued()), found.lesson)...)
	return nil
}

// shift returns nil unless the fit has made a regression's linear map.
func (f *fitted) shift(config Config) *Shift {
	if !config.Regression || f.found.maps[DataSpace] != Linear || f.found.undone < 0 {
		return nil
	}
	level := f.found.lesson.Level
	return &Shift{f.found.undone, 1 - f.found.undone, f.found.within, level.Offset, 1 + level.Growth}
}

// regressed returns the values of aligned target points, by a regressor of the mapped source.
func (f *fitted) regressed(ctx context.Context, p points.Set) ([]float64, error) {
	r, err := f.regressors[1].Get(ctx, func() (regress.Regressor, error) {
		images, err := f.forward[DataSpace].Fitted(ctx)
		if err != nil {
			return regress.Regressor{}, err
		}
		return regress.NewRegressor(ctx, f.source().With(images), f.units(DataSpace))
	})
	if err != nil {
		return nil, f.explainValues(err)
	}
	return f.mend(ctx, p.Matrix, r.Predict(p.Matrix))
}

// predictValues is regressed, but a point whose value the fit was given keeps that.
func (f *fitted) predictValues(ctx context.Context, p points.Set) ([]float64, error) {
	values, err := f.regressed(ctx, p)
	if err != nil || f.found.lesson.Residuals == nil {
		return values, err
	}
	fitted, err := f.recalled.Get(ctx, func() (*mat.Dense, error) {
		own, err := f.regressed(ctx, f.target())
		if err != nil {
			return nil, err
		}
		for _, j := range f.target().Valued() {
			own[j] = f.target().Values[j]
		}
		return f.averageCopies(mat.NewDense(len(own), 1, own)), nil
	})
	if err == nil {
		f.recall(mat.NewDense(len(values), 1, values), p, fitted)
	}
	return values, err
}

// unadapted is regressed, by the same regressor of the source as it is. It also returns that one's own error.
func (f *fitted) unadapted(ctx context.Context, p points.Set) (_ []float64, rmse float64, _ error) {
	r, err := f.regressors[0].Get(ctx, func() (regress.Regressor, error) {
		return regress.NewRegressor(ctx, f.problem.SourceDomains.Undo(f.source()), f.units(DataSpace))
	})
	if err != nil {
		return nil, 0, f.explainValues(err)
	}
	return r.Predict(f.problem.TargetDomains.Undo(p).Matrix), r.Error(), nil
}

func (f *fitted) explainValues(err error) error {
	if f.found.undone < 0 && errors.Is(err, ErrLabels) {
		return fmt.Errorf("%w: the release that saved this regression did not keep them; fit it again", ErrLabels)
	}
	return err
}

// regressionVerdict compares the two regressors on a sample of the target.
func (f *fitted) regressionVerdict(ctx context.Context, config Config) (Verdict, error) {
	sample := f.target().Subset(f.target().Sample(1000))
	with, errWith := f.regressed(ctx, sample)
	without, rmse, err := f.unadapted(ctx, sample)
	if err := cmp.Or(errWith, err); errors.Is(err, ErrLabels) {
		return Verdict{Summary: "There is no verdict on a regression whose source has no labels."}, nil
	} else if err != nil {
		return Verdict{}, err
	}
	moved := assess.NewMovement(with, without, sample.Shares, rmse)
	v := Verdict{Rows: sample.Len(), Movement: new(Movement(moved))}
	var steps []assess.Step
	v.Summary, v.Cause, steps = moved.Explain(f.found.within, config.SemiSupervised)
	return v.advise(steps), nil
}
