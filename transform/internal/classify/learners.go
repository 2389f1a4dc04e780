package classify

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// Learners judge whether a model that was trained on a table would get a point right: a linear model of its
// standardized features, and a forest. Both take the classes as equally common, so a rare one is judged as fairly.
type Learners struct {
	slopes     rows.Factor
	intercepts []float64
	forest     Forest
	masses     []float64
}

// NewLearners learns count classes from points with positive shares, which sum to 1.
func NewLearners(ctx context.Context, points *mat.Dense, classes []int, shares []float64, count int) (l Learners, err error) {
	const shrinkage, widest = 0.3, 256
	scaler := space.Standard(points, shares)
	standard := scaler.Apply(points)
	var basis *mat.Dense
	if len(scaler.Center) > widest {
		basis = space.Span(centered(standard), widest)
	}
	linear := NewProjection(standard, classes, shares, count, basis, shrinkage)
	slopes := space.Scaler{Center: make([]float64, len(scaler.Spread)), Spread: scaler.Spread}.Apply(linear.slopes)
	l.slopes, l.masses = rows.NewFactor(slopes), Masses(classes, shares, count)
	l.intercepts = floats.SubTo(make([]float64, count), linear.constants, l.slopes.Products(mat.NewDense(1, len(scaler.Center), scaler.Center)).RawRowView(0))
	l.forest, err = NewForest(ctx, points, classes, floats.DivTo(make([]float64, len(shares)), shares, rows.Pick(l.masses, classes)), count)
	return l, err
}

// Margins returns by how much each learner prefers each point's class to any other, in its own
// units. A negative one means that it errs.
func (l Learners) Margins(points *mat.Dense, classes []int) [][2]float64 {
	linear := l.slopes.Products(points)
	for i := range classes {
		floats.Add(linear.RawRowView(i), l.intercepts)
	}
	margins := make([][2]float64, len(classes))
	for learner, scores := range []*mat.Dense{linear, l.forest.Votes(points)} {
		for i, class := range classes {
			row := scores.RawRowView(i)
			margin := math.MaxFloat64
			for other, score := range row {
				if other != class && l.masses[other] > 0 {
					margin = min(margin, row[class]-score)
				}
			}
			margins[i][learner] = margin
		}
	}
	return margins
}
