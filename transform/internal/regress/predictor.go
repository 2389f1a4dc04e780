package regress

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Outcome is what a regression has found beside its map.
type Outcome struct {
	Lesson Lesson
	// Undone is the part of the difference between the sides that the map undoes. Within says that there is
	// no need, since the target is a part of the source.
	Undone float64
	Within bool
}

// Fit returns the linear map between two sides, and notes on it. A relaxed side counts as the plan weighs it.
func Fit(ctx context.Context, pair geometry.Pair, plan *otari.Plan) (space.Linear, *Outcome, []string, error) {
	source, target := pair.Source.Raw, pair.Target.Raw
	x, y := source, target
	if plan.Settings().Relax != otari.Balanced {
		x.Shares, y.Shares = plan.SourceMasses(), plan.TargetMasses()
	}
	var (
		shift  = NewShift(x, y, pair.Coding.AllNumbers())
		lesson Lesson
		err    error
	)
	if target.Valued() != nil {
		shift, lesson, err = shift.Learn(ctx, source, target, pair.Source.Units(false))
	}
	if err != nil {
		return space.Linear{}, nil, nil, err
	}
	notes := shift.notes(source, len(target.Valued()), lesson)
	return shift.Match.Linear(), &Outcome{lesson, shift.Undone(), shift.Within}, notes, nil
}

// Sign is 1 if no value is negative, −1 if none is positive, and otherwise 0. Predictions keep it.
type Sign int

// SignOf returns that of the known values.
func SignOf(values []float64) Sign {
	switch {
	case !slices.ContainsFunc(values, func(value float64) bool { return value < 0 }):
		return 1
	case !slices.ContainsFunc(values, func(value float64) bool { return value > 0 }):
		return -1
	}
	return 0
}

// Keep sets the values that have the other sign to 0, and returns them all.
func (s Sign) Keep(values []float64) []float64 {
	for i, value := range values {
		if float64(s)*value < 0 {
			values[i] = 0
		}
	}
	return values
}

// Predictor predicts the values of target points, filled and aligned. It trains each model when that is first
// needed, and is safe for concurrent use.
type Predictor struct {
	Lesson
	sign    Sign
	problem transport.Problem
	images  func(context.Context) (*mat.Dense, error)
	recall  points.Recall

	adapted, unadapted parallel.Memo[Regressor]
	mender             parallel.Memo[Mender]
	recalled           parallel.Memo[*mat.Dense]
}

// NewPredictor takes a function that returns the mapped source. The outcome may be nil.
func NewPredictor(p transport.Problem, o *Outcome, sign Sign,
	images func(context.Context) (*mat.Dense, error)) *Predictor {
	recall := points.NewRecall(p.Pair.Source.Raw, p.Pair.Target.Raw)
	return &Predictor{Lesson: cmp.Or(o, &Outcome{}).Lesson, sign: sign, problem: p, images: images, recall: recall}
}

// Mend returns a source model's values for some points, in the light of the target's values.
func (r *Predictor) Mend(ctx context.Context, raw *mat.Dense, values []float64) ([]float64, error) {
	mender, err := r.mender.Get(ctx, func() (Mender, error) {
		return r.Mender(ctx, r.problem.Pair.Target.Raw, r.problem.Pair.Source.Units(false))
	})
	if err != nil {
		return nil, err
	}
	return r.sign.Keep(mender.Mend(raw, values)), nil
}

// Adapted returns the values by a regressor of the mapped source.
func (r *Predictor) Adapted(ctx context.Context, p points.Set) ([]float64, error) {
	regressor, err := r.adapted.Get(ctx, func() (Regressor, error) {
		images, err := r.images(ctx)
		if err != nil {
			return Regressor{}, err
		}
		return r.train(ctx, r.problem.Pair.Source.Raw.With(images))
	})
	if err != nil {
		return nil, err
	}
	return r.Mend(ctx, p.Matrix, regressor.Predict(p.Matrix))
}

// Unadapted returns the values by the same regressor of the source as it is, and that one's own error.
func (r *Predictor) Unadapted(ctx context.Context, p points.Set) (_ []float64, rmse float64, _ error) {
	regressor, err := r.unadapted.Get(ctx, func() (Regressor, error) {
		return r.train(ctx, r.problem.SourceDomains.Undo(r.problem.Pair.Source.Raw))
	})
	if err != nil {
		return nil, 0, err
	}
	return r.sign.Keep(regressor.Predict(r.problem.TargetDomains.Undo(p).Matrix)), regressor.Error(), nil
}

func (r *Predictor) train(ctx context.Context, source points.Set) (Regressor, error) {
	if source.Values == nil {
		return Regressor{}, source.Fault(-1, -1, fmt.Errorf("%w in the model; fit it again with them", labels.ErrNone))
	}
	return NewRegressor(ctx, source, r.problem.Pair.Target.Units(false))
}

// Predict is Adapted, but a point whose value the fit was given keeps that.
func (r *Predictor) Predict(ctx context.Context, p points.Set) ([]float64, error) {
	values, err := r.Adapted(ctx, p)
	if err != nil || r.Residuals == nil {
		return values, err
	}
	fitted, err := r.recalled.Get(ctx, func() (*mat.Dense, error) {
		target := r.problem.Pair.Target.Raw
		own, err := r.Adapted(ctx, target)
		if err != nil {
			return nil, err
		}
		for _, j := range target.Valued() {
			own[j] = target.Values[j]
		}
		return r.recall.Average(mat.NewDense(len(own), 1, own)), nil
	})
	if err == nil {
		r.recall.Restore(mat.NewDense(len(values), 1, values), p, fitted)
	}
	return values, err
}
