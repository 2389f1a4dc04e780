package regress

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Linear is ridge regression on standardized features, or on the leading components of many.
type Linear struct {
	Ridge
	scaler space.Scaler
	basis  *mat.Dense
}

// NewLinear takes points with positive shares that sum to 1.
func NewLinear(points *mat.Dense, values, shares []float64) (l Linear, err error) {
	const widest = 128
	l.scaler = space.Standard(points, shares)
	l.basis = classify.Basis(widest, l.scaler.Apply(points))
	l.Ridge, err = NewRidge(l.reduce(points), values, shares)
	return l, err
}

func (l Linear) reduce(points *mat.Dense) *mat.Dense {
	const most = 1e100 // Farther off, a prediction could overflow.
	standard := l.scaler.Apply(points)
	standard.Apply(func(_, _ int, z float64) float64 { return min(max(z, -most), most) }, standard)
	if l.basis == nil {
		return standard
	}
	return rows.Products(standard, l.basis)
}

// Predict returns a value for each point.
func (l Linear) Predict(points *mat.Dense) []float64 { return l.Ridge.Predict(l.reduce(points)) }

// Forest is one of extremely randomized trees.
type Forest struct {
	trees      classify.Forest
	low, width float64
}

// NewForest takes points with positive shares.
func NewForest(ctx context.Context, points *mat.Dense, values, shares []float64) (Forest, error) {
	// A small table gets more trees for the same work, so that no one threshold decides a prediction.
	return grow(ctx, points, values, shares, min(max(30*sampleSize/len(values), 30), 300), 3)
}

// grow takes the fewest points of a leaf. It gives each point to two classes, in parts that follow its
// value. Gini's index of those is the variance of the values, and their mean vote the mean value.
func grow(ctx context.Context, points *mat.Dense, values, shares []float64, trees, leaf int) (f Forest, err error) {
	f.low, f.width = floats.Min(values), cmp.Or(floats.Max(values)-floats.Min(values), 1)
	var twice, classes []int
	var weights []float64
	for i, value := range values {
		part := (value - f.low) / f.width
		twice, classes, weights = append(twice, i, i), append(classes, 0, 1), append(weights, shares[i]*(1-part), shares[i]*part)
	}
	growth := classify.Growth{Trees: trees, Leaf: 2 * leaf, Tries: min((points.RawMatrix().Cols+1)/2, 32)}
	f.trees, err = growth.Grow(ctx, rows.Take(points, twice), classes, weights, 2)
	return f, err
}

// Predict returns a value for each point.
func (f Forest) Predict(points *mat.Dense) []float64 {
	predicted := mat.Col(nil, 1, f.trees.Votes(points))
	floats.Scale(f.width, predicted)
	floats.AddConst(f.low, predicted)
	return predicted
}

// Regressor is a Linear model, and a Forest of its errors. So it follows curves, and can reach beyond
// the points that it knows. It is safe for concurrent use.
type Regressor struct {
	linear Linear
	forest Forest
	units  geometry.Units
}

// NewRegressor learns the values of some raw points.
func NewRegressor(ctx context.Context, p points.Set, units geometry.Units) (r Regressor, err error) {
	if p.Valued() == nil {
		return r, p.Fault(-1, -1, labels.ErrNone)
	}
	p, r.units = p.Subset(p.Valued()).Draw(sampleSize), units
	coded := units.OneHot(p.Matrix)
	r.linear, err = NewLinear(coded, p.Values, p.Shares)
	if err == nil {
		r.forest, err = NewForest(ctx, coded, floats.SubTo(make([]float64, p.Len()), p.Values, r.linear.Predict(coded)), p.Shares)
	}
	return r, err
}

// Error returns the RMSE of its linear part on points like its own.
func (r Regressor) Error() float64 { return r.linear.Error }

// Predict returns a value for each raw point.
func (r Regressor) Predict(raw *mat.Dense) []float64 {
	coded := r.units.OneHot(raw)
	predicted := r.linear.Predict(coded)
	floats.Add(predicted, r.forest.Predict(coded))
	return predicted
}
