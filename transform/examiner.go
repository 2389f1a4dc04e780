package transform

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/regress"
)

// examiner is how an evaluation learns and scores: by k-NN and accuracy, or by ridge regression and RMSE.
type examiner struct {
	// answers holds the source's labels or values and truth the target's, with NaN where unknown.
	answers, truth []float64
	neighbors      int // 0 for regression
}

func newExaminer(source, target Sample, x, y *points, regression bool, neighbors int) (e examiner, err error) {
	answers := func(s Sample, p *points) (values []float64, err error) {
		if values = s.Values; !regression {
			values = nil
			for _, label := range p.labels {
				if values = append(values, float64(label)); label < 0 {
					values[len(values)-1] = math.NaN()
				}
			}
		}
		if values != nil && len(values) != p.count {
			return nil, p.fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrLabels, len(values), p.count))
		}
		for i, value := range values {
			if math.Abs(value) > 1e150 {
				return nil, p.fault(i, -1, fmt.Errorf("%w: %g is %w", ErrLabels, value, otari.ErrMagnitude))
			}
		}
		if known(values) == nil {
			return nil, p.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
		}
		return values, nil
	}
	if e.answers, err = answers(source, x); err != nil {
		return e, err
	}
	if e.truth, err = answers(target, y); err != nil {
		return e, err
	}
	switch voters := len(known(e.answers)); {
	case regression && neighbors != 0:
		return e, fmt.Errorf("%w: regression is scored by ridge regression, which has no neighbors", otari.ErrSettings)
	case neighbors < 0 || neighbors > voters:
		return e, &otari.RangeError{Setting: "neighbors", Value: float64(neighbors), Min: 1, Max: float64(voters)}
	case !regression:
		e.neighbors = max(neighbors, 1)
	}
	return e, nil
}

func known(values []float64) []int {
	return rows.Where(values, func(value float64) bool { return !math.IsNaN(value) })
}

// predict learns from the source's points whose answer is known, and predicts for the queries.
func (e examiner) predict(ctx context.Context, source *points, train, queries *mat.Dense) (predicted []float64, err error) {
	voters := known(e.answers)
	if e.neighbors == 0 {
		return regress.Ridge(rows.Take(train, voters), rows.Pick(e.answers, voters), queries)
	}
	classes, err := classify.Nearest(ctx, rows.Take(train, voters), rows.Pick(source.labels, voters), queries, e.neighbors)
	for _, class := range classes {
		predicted = append(predicted, float64(class))
	}
	return predicted, err
}

// score returns the accuracy in percent, or the RMSE, on those of some rows whose truth is known.
func (e examiner) score(predicted []float64, among []int) float64 {
	var right, squares, scored float64
	for _, j := range among {
		if off := predicted[j] - e.truth[j]; !math.IsNaN(e.truth[j]) {
			if scored, squares = scored+1, squares+off*off; off == 0 {
				right++
			}
		}
	}
	if e.neighbors == 0 {
		return math.Sqrt(squares / scored)
	}
	return 100 * right / scored
}
