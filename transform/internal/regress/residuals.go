package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// predictable returns the part, from 0 to 1, of some distinct points' residuals that they predict of one another. It is
// the slope of the residuals on a forest's held-out predictions, less half of its standard error.
func predictable(ctx context.Context, known points.Set, residuals []float64, units geometry.Units) (float64, error) {
	const folds, trialSize, doubters = 5, 1000, 3 // The last is how many points count for a slope of 0 from the start.
	known.Values = residuals
	known = known.Subset(rows.Sample(known.Len(), trialSize))
	coded, one := units.OneHot(known.Matrix), make([]int, known.Len())
	_, firsts, err := classify.FindUnrelated(ctx, space.Standard(coded, known.Shares).Apply(coded), one, 1)
	dealt := classify.Folds(one, firsts, folds)
	if err != nil || len(dealt) < 2 {
		return 0, err
	}
	var products, noise, squares float64
	for _, fold := range dealt {
		others := known.Subset(known.Without(fold).Weighted())
		forest, err := growOnFew(ctx, others, units)
		if err != nil {
			return 0, err
		}
		mean := stat.Mean(others.Values, others.Shares)
		for at, predicted := range forest.Predict(rows.Take(coded, fold)) {
			share, departure := known.Shares[fold[at]], predicted-mean
			product := share * departure * known.Values[fold[at]]
			products, noise, squares = products+product, math.Hypot(noise, product), squares+share*departure*departure
		}
	}
	squares += doubters * stat.PopVariance(known.Values, known.Shares) / known.EffectiveLen()
	return min(max(products-noise/2, 0)/(squares+1e-300), 1), nil
}

// growOnFew returns a forest of some points' values, whose trees go down to single points.
func growOnFew(ctx context.Context, p points.Set, units geometry.Units) (Forest, error) {
	const leastTrees, mostTrees, work = 30, 100, 20_000
	return grow(ctx, units.OneHot(p.Matrix), p.Values, p.Shares, min(max(work/p.Len(), leastTrees), mostTrees), 1)
}

// Local reports whether the lesson has more to say than its Level.
func (l Lesson) Local() bool {
	return slices.ContainsFunc(l.Residuals, func(residual float64) bool { return residual != 0 })
}

// Mender carries a Lesson to any points of the target's domain. It is safe for concurrent use.
type Mender struct {
	level  Level
	forest *Forest // of the residuals, or nil
	units  geometry.Units
}

// Mender takes the target from which the lesson was learned.
func (l Lesson) Mender(ctx context.Context, target points.Set, units geometry.Units) (Mender, error) {
	if !l.Local() {
		return Mender{level: l.Level}, nil
	}
	valued := target.Valued()
	target.Values = l.Residuals
	forest, err := growOnFew(ctx, target.Subset(valued).Draw(sampleSize), units)
	return Mender{l.Level, &forest, units}, err
}

// Mend takes values that a model of the source gives to raw target points, and returns them as the target's would be.
func (m Mender) Mend(raw *mat.Dense, values []float64) []float64 {
	mended := m.level.Apply(values)
	if m.forest != nil {
		floats.Add(mended, m.forest.Predict(m.units.OneHot(raw)))
	}
	return mended
}
