package classify

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// Learners stand for what users train on a table as it is: a linear model of its standardized
// features, and a forest. Both take the classes as equally common.
type Learners struct {
	standard space.Scaler
	basis    *mat.Dense // of the linear model, if the features are very many
	linear   Discriminant
	forest   Forest
	masses   []float64
}

// NewLearners learns count classes from points with positive shares, which sum to 1.
func NewLearners(ctx context.Context, points *mat.Dense, classes []int, shares []float64, count int) (l Learners, err error) {
	const shrinkage, widest = 0.3, 512
	l.standard, l.masses = space.Standard(points, shares), Masses(classes, shares, count)
	if points.RawMatrix().Cols > widest {
		l.basis = space.Principal(l.standard.Apply(points), widest/2)
	}
	l.linear = Summarize(l.reduce(points), shares, Indicators(classes, count)).Discriminant(shrinkage)
	l.forest, err = NewForest(ctx, points, classes, floats.DivTo(make([]float64, len(shares)), shares, rows.Pick(l.masses, classes)), count)
	return l, err
}

func (l Learners) reduce(points *mat.Dense) *mat.Dense {
	if l.basis == nil {
		return l.standard.Apply(points)
	}
	return rows.Products(l.standard.Apply(points), l.basis)
}

// Margins returns by how much each learner prefers each point's class to any other, in its own
// units. A negative one means that it errs.
func (l Learners) Margins(points *mat.Dense, classes []int) [][2]float64 {
	margins := make([][2]float64, len(classes))
	for learner, scores := range []*mat.Dense{l.linear.Scores(l.reduce(points)), l.forest.Votes(points)} {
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
