package space

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// Linear is an affine map that has an inverse. It standardizes a point as From does, turns it
// within a subspace, and undoes the standardization of To. No Spread is 0.
type Linear struct {
	From, To Scaler
	// Basis has orthonormal rows, or rows of 0. Turn is symmetric, and Return is its inverse. All
	// three are nil if each feature is only shifted and scaled.
	Basis, Turn, Return *mat.Dense
}

// NewLinear returns the optimal transport between normal distributions that are fitted to two
// clouds, and a note on how far it goes. It follows only differences that are beyond chance, and
// draws correlations toward 0 as the points get few beside the features.
func NewLinear(from, to Cloud) (l Linear, note string) {
	const enough, mostComponents = 5000, 256
	l.From, l.To = Standard(from.Points, from.Shares), Standard(to.Points, to.Shares)
	for k := range l.From.Spread {
		if ratio := l.To.Spread[k] / l.From.Spread[k]; !(ratio > 1e-100 && ratio < 1e100) {
			l.From.Spread[k] = max(l.From.Spread[k], l.To.Spread[k], 1e-100) // A constant is only shifted.
			l.To.Spread[k] = l.From.Spread[k]
		}
	}
	from, to = from.Sample(enough), to.Sample(enough)
	dim := len(l.From.Spread)
	trust := min(1-2*float64(dim)/min(from.Size(), to.Size()), 0.999)
	if x, y := from.WithGapsOf(to).Standardized(), to.WithGapsOf(from).Standardized(); trust > 0 && correlationsDiffer(x, y) {
		basis := Principal(pool(x, y).scaled(), min(dim, mostComponents))
		orthonormalize(basis)
		if turn, back, ok := monge(correlations(x, basis, trust), correlations(y, basis, trust)); ok {
			l.Basis, l.Turn, l.Return = basis, turn, back
			return l, fmt.Sprintf("the linear map matches means, spreads and %.0f%% of the correlations", math.Floor(100*trust))
		}
	}
	if Differ(from, to) {
		return l, "the linear map shifts and scales each feature; the rows are too few, or too alike, to match correlations"
	}
	l.From = Scaler{Center: make([]float64, dim), Spread: slices.Repeat([]float64{1}, dim)}
	l.To = l.From
	return l, "the linear map changes nothing, since the tables differ no more than two samples of one would"
}

// Sample returns at most limit of the points that have a share.
func (c Cloud) Sample(limit int) Cloud {
	weighted := rows.Positive(c.Shares)
	return c.subset(rows.Pick(weighted, rows.Sample(len(weighted), limit)))
}

func (c Cloud) subset(chosen []int) Cloud {
	shares := rows.Pick(c.Shares, chosen)
	floats.Scale(1/rows.Sum(shares), shares)
	return Cloud{rows.Take(c.Points, chosen), shares}
}

// correlations returns those of a standardized cloud in a basis, times trust.
func correlations(c Cloud, basis *mat.Dense, trust float64) *mat.Dense {
	products := c.with(rows.Products(c.Points, basis)).products()
	products.Scale(trust, products)
	for k := range products.RawMatrix().Rows {
		products.Set(k, k, products.At(k, k)+1-trust)
	}
	return products
}

// monge returns the symmetric A with A·from·A = to, and its inverse.
func monge(from, to *mat.Dense) (turn, back *mat.Dense, ok bool) {
	between := func(outer, inner *mat.Dense) *mat.Dense { return rows.Products(rows.Products(outer, inner), outer) }
	root, inverseRoot, ok := roots(from)
	if !ok {
		return nil, nil, false
	}
	middle, inverseMiddle, ok := roots(between(root, to))
	if !ok {
		return nil, nil, false
	}
	return between(inverseRoot, middle), between(root, inverseMiddle), true
}

// roots returns the square root of a positive definite matrix, and that root's inverse.
func roots(m *mat.Dense) (root, inverse *mat.Dense, ok bool) {
	var (
		eigen   mat.EigenSym
		vectors mat.Dense
	)
	if !eigen.Factorize(mat.NewSymDense(m.RawMatrix().Rows, m.RawMatrix().Data), true) || !(eigen.Values(nil)[0] > 0) {
		return nil, nil, false
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	power := func(exponent float64) *mat.Dense {
		var scaled mat.Dense
		scaled.Apply(func(_, k int, v float64) float64 { return v * math.Pow(values[k], exponent) }, &vectors)
		return rows.Products(&scaled, &vectors)
	}
	return power(0.5), power(-0.5), true
}

// Linear returns the match as a map. A feature that it leaves alone stays exactly as it is.
func (m Match) Linear() Linear {
	l := Linear{From: Scaler{Center: slices.Clone(m.From), Spread: slices.Repeat([]float64{1}, len(m.From))}, To: Scaler{Center: slices.Clone(m.To), Spread: m.Stretch}}
	for k, stretch := range m.Stretch {
		if stretch == 1 && m.From[k] == m.To[k] {
			l.From.Center[k], l.To.Center[k] = 0, 0
		}
	}
	return l
}

// Inverse returns the map that undoes this one.
func (l Linear) Inverse() Linear { return Linear{l.To, l.From, l.Basis, l.Return, l.Turn} }

// Apply returns the moved points.
func (l Linear) Apply(points *mat.Dense) *mat.Dense {
	moved := l.From.Apply(points)
	if l.Basis != nil {
		scores := rows.Products(moved, l.Basis)
		scores.Sub(rows.Products(scores, l.Turn), scores)
		moved.Add(moved, rows.NewTransposed(l.Basis).Products(scores))
	}
	for i := range moved.RawMatrix().Rows {
		floats.Mul(moved.RawRowView(i), l.To.Spread)
		floats.Add(moved.RawRowView(i), l.To.Center)
	}
	return moved
}
