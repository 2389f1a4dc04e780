package rowmap

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Quantile returns a forward map that follows a barycentric one, in the same units. By class and
// column, it replaces each image by the value of the same rank among the target's points of that
// class. Without the probabilities of those points' classes, all count as one class.
func Quantile(p transport.Problem, plan *otari.Plan, probabilities *mat.Dense, model bool, barycentric Map) Map {
	if d, exact := barycentric.(displacement); exact {
		d.snapped = true // Displaced points are more spread than the fitted ones, among which they are ranked.
		barycentric = d
	}
	return &quantile{
		problem: p, plan: plan, probabilities: probabilities, units: p.Pair.Target.Units(model), barycentric: barycentric,
		features: p.Pair.Target.Units(model).Features(p.Pair.Source.Raw.Dim()),
		signs:    sync.OnceValue(func() marginal.Signs { return marginal.SignsOf(p.Pair.Source.Raw.Matrix, p.Pair.Target.Raw.Matrix) }),
	}
}

type quantile struct {
	problem       transport.Problem
	plan          *otari.Plan
	probabilities *mat.Dense
	units         geometry.Units
	features      []int // of the columns
	barycentric   Map
	signs         func() marginal.Signs // which the points of an absent class keep

	matches parallel.Memo[[][]marginal.Match] // by class and column; nil for an absent class
	images  parallel.Memo[*mat.Dense]
}

func (q *quantile) Fitted(ctx context.Context) (*mat.Dense, error) {
	return q.images.Get(ctx, func() (*mat.Dense, error) {
		images, err := q.barycentric.Fitted(ctx)
		if err != nil {
			return nil, err
		}
		return q.match(ctx, q.problem.Pair.Source.Raw, q.problem.Classes.Of, mat.DenseCopyOf(images))
	})
}

func (q *quantile) New(ctx context.Context, raw points.Set) (_ *mat.Dense, err error) {
	if q.probabilities != nil {
		raw.Labels, err = q.problem.ClassesOf(ctx, raw)
		if err != nil {
			return nil, err
		}
	}
	images, err := q.barycentric.New(ctx, raw)
	if err != nil {
		return nil, err
	}
	return q.match(ctx, raw, raw.Labels, images)
}

// match changes the barycentric images of points in place.
func (q *quantile) match(ctx context.Context, raw points.Set, classes []int, images *mat.Dense) (*mat.Dense, error) {
	matches, err := q.matches.Get(ctx, func() ([][]marginal.Match, error) { return q.newMatches(ctx) })
	if err != nil {
		return nil, err
	}
	parallel.All(parallel.Workers(raw.Len()), raw.Len(), func(_, i int) {
		image, own := images.RawRowView(i), matches[q.classOf(classes, i)]
		if own == nil && !q.units.Model {
			q.signs().Keep(raw.Matrix.RawRowView(i), image)
		}
		for column, match := range own {
			if !q.problem.Pair.Coding.At(q.features[column]).Category {
				image[column] = match.At(image[column])
			}
		}
	})
	return images, nil
}

func (q *quantile) classOf(classes []int, i int) int {
	if q.probabilities == nil {
		return 0
	}
	return classes[i]
}

// newMatches weighs the points as the plan does, so those that a relaxed one drops do not count.
func (q *quantile) newMatches(ctx context.Context) ([][]marginal.Match, error) {
	images, err := q.barycentric.Fitted(ctx)
	if err != nil {
		return nil, err
	}
	merged := func(raw points.Set, cells *mat.Dense, masses []float64) (*mat.Dense, []float64, []int) {
		raw.Shares = masses
		distinct := raw.With(cells).Merged()
		return distinct.Matrix, distinct.Shares, raw.Firsts()
	}
	pair := q.problem.Pair
	images, sourceMasses, sources := merged(pair.Source.Raw, images, q.plan.SourceMasses())
	target, targetMasses, targets := merged(pair.Target.Raw, q.units.Express(pair.Target.Raw.Matrix), q.plan.TargetMasses())
	if q.probabilities == nil {
		return [][]marginal.Match{matchColumns(marginal.Columns(images, sourceMasses), marginal.Columns(target, targetMasses))}, nil
	}
	probabilities, classes := rows.Take(q.probabilities, targets), rows.Pick(q.problem.Classes.Of, sources)
	matches, inferred := make([][]marginal.Match, q.problem.Classes.Count()), classify.Likeliest(probabilities)
	for class := range matches {
		// A doubtful point counts for less, since it would stretch the class toward its neighbor.
		masses := floats.MulTo(make([]float64, len(inferred)), targetMasses, mat.Col(nil, class, probabilities))
		to := marginal.Columns(target, ofClass(masses, inferred, class))
		if to == nil { // It was given a share, and is nowhere the likeliest.
			to = marginal.Columns(target, masses)
		}
		matches[class] = matchColumns(marginal.Columns(images, ofClass(sourceMasses, classes, class)), to)
	}
	return matches, parallel.Stopped(ctx)
}

// matchColumns returns nil if either side has no points.
func matchColumns(from, to []marginal.Distribution) (matches []marginal.Match) {
	for k := range min(len(from), len(to)) {
		matches = append(matches, marginal.NewMatch(from[k], to[k]))
	}
	return matches
}

// ofClass returns the weights with 0 for the points of other classes.
func ofClass(weights []float64, classes []int, class int) []float64 {
	own := make([]float64, len(weights))
	for i, other := range classes {
		if other == class {
			own[i] = weights[i]
		}
	}
	return own
}
