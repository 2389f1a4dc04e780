package infer

import (
	"context"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/transform/internal/classify"
)

// task is all that an account may read.
type task struct {
	source, target side
	count          int       // of the classes, each of which the source has
	shares         []float64 // if not nil, each class's known share of the target
	planned        int       // the most points of a side that a guiding plan joins
}

// account classifies the target under one assumption about the shift.
type account struct {
	name     string
	prior    float64 // its weight before any evidence
	estimate func(context.Context, *classifier, task) (estimate, error)
}

// accountsFor lists the accounts. Transport needs classes that lie apart.
func accountsFor(agreement float64) []account {
	return []account{
		{"none", directPrior, direct},
		{"shifted features", alignedPrior, aligned},
		{"shifted features with similar class shares", alignedPrior, alignedNearShares},
		{"transport of aligned features", transportPrior * agreement, transported},
		{"transport as they are", transportPrior * agreement, transportedAsIs},
	}
}

// solve averages the accounts. The result has only the task's points and classes.
func (t task) solve(ctx context.Context) (Result, error) {
	v, t, viewNotes, err := chooseView(ctx, t)
	if err != nil {
		return Result{}, err
	}
	c, err := newClassifier(ctx, v, t)
	if err != nil {
		return Result{}, err
	}
	accounts := accountsFor(c.agreement)
	estimates := make([]estimate, len(accounts))
	var jobs []func() error
	for k, a := range accounts {
		jobs = append(jobs, func() (err error) {
			estimates[k], err = a.estimate(ctx, c, t)
			return err
		})
	}
	if err := parallel.Do(jobs...); err != nil {
		return Result{}, err
	}
	probabilities, weightNote := average(c, t, accounts, estimates)
	if t.shares != nil {
		classify.Rescale(probabilities, t.target.shares, t.shares)
	} else {
		probabilities = c.withShares(probabilities, t.target.shares)
	}
	notes := slices.Concat(viewNotes, []string{c.note(), weightNote})
	return Result{Probabilities: probabilities, Agreement: c.agreement, Notes: notes, target: c.target}, nil
}
