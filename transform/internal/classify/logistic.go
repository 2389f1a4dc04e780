package classify

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/lbfgs"
)

// Logistic is a multinomial logistic regression on standardized features, with a ridge penalty.
type Logistic struct {
	scaler     space.Scaler
	slopes     rows.Factor // a row for each class
	intercepts []float64   // −∞ for a class without points
}

// NewLogistic learns count classes from points whose shares sum to 1.
func NewLogistic(ctx context.Context, points *mat.Dense, classes []int, shares []float64, count int) (Logistic, error) {
	const (
		precision = 10   // of the normal prior on each slope: a deviation of a feature moves the odds by about a third
		slack     = 0.1  // by which the slopes together may be off
		mostError = 3e-3 // of the gradient, and so of a class's mean probability
	)
	l := Logistic{scaler: space.Standard(points, shares), intercepts: Masses(classes, shares, count)}
	for class, mass := range l.intercepts {
		l.intercepts[class] = math.Log(mass)
	}
	standard := l.scaler.Apply(points)
	size, dim := standard.Dims()
	byPoint, byFeature, penalty := rows.NewFactor(standard), rows.NewTransposed(standard), precision/float64(size)

	// The variables are the slopes, and then what the intercepts add to the logarithms of the class shares.
	row, cut := make([]float64, count), count*dim
	best := lbfgs.Minimize(make([]float64, cut+count), min(slack*penalty, mostError), func(at []float64) (loss float64, gradient []float64) {
		gradient = make([]float64, len(at))
		if ctx.Err() != nil {
			return math.Inf(-1), gradient // That ends the search.
		}
		errors := byPoint.Products(mat.NewDense(count, dim, at[:cut])).RawMatrix().Data // Scores, at first.
		for i, share := range shares {
			for class := range row {
				row[class] = errors[class*size+i] + l.intercepts[class] + at[cut+class]
			}
			own, top, sum := row[classes[i]], floats.Max(row), 0.0
			for class, score := range row {
				row[class] = math.Exp(score - top)
				sum += row[class]
			}
			loss += share * (math.Log(sum) + top - own)
			row[classes[i]] -= sum
			for class, excess := range row {
				errors[class*size+i] = share * excess / sum
				gradient[cut+class] += share * excess / sum
			}
		}
		for k, slope := range byFeature.Products(mat.NewDense(count, size, errors)).RawMatrix().Data {
			gradient[k] = slope + penalty*at[k]
			loss += penalty * at[k] * at[k] / 2
		}
		return loss, gradient
	})
	l.slopes = rows.NewFactor(mat.NewDense(count, dim, best[:cut]))
	floats.Add(l.intercepts, best[cut:])
	return l, parallel.Stopped(ctx)
}

// Probabilities has a row for each point.
func (l Logistic) Probabilities(points *mat.Dense) *mat.Dense {
	scores := l.slopes.Products(Bounded(l.scaler.Apply(points)))
	for row := range slices.Chunk(scores.RawMatrix().Data, len(l.intercepts)) {
		floats.Add(row, l.intercepts)
	}
	return Softmax(scores, 1)
}

// Bounded draws in scaled points that are so far off that their squares would overflow, and returns them.
func Bounded(scaled *mat.Dense) *mat.Dense {
	const farthest = 1e30
	cells := scaled.RawMatrix().Data
	for k, value := range cells {
		cells[k] = min(max(value, -farthest), farthest)
	}
	return scaled
}
