package space

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Two samples of one population differ by chance, and a map that followed that would only add
// noise. These tests tell whether they differ by more.

// Cloud is some points, with shares that sum to 1.
type Cloud struct {
	Points *mat.Dense
	Shares []float64
}

// Even returns points with equal shares.
func Even(points *mat.Dense) Cloud { return Cloud{points, Equal(points.RawMatrix().Rows)} }

// Size returns the number of equally weighted points that would tell as much.
func (c Cloud) Size() float64 { return 1 / kernel.Inner(c.Shares, c.Shares) }

func (c Cloud) with(points *mat.Dense) Cloud { return Cloud{points, c.Shares} }

// Standardized returns the cloud with mean 0 and variance 1 in each feature that varies, and 0 in its gaps.
func (c Cloud) Standardized() Cloud {
	standard := Standard(c.Points, c.Shares).Apply(c.Points)
	Fill(standard, make([]float64, standard.RawMatrix().Cols))
	return c.with(standard)
}

// filled returns the cloud with its means in its gaps.
func (c Cloud) filled() Cloud {
	points := mat.DenseCopyOf(c.Points)
	Fill(points, Mean(points, c.Shares))
	return c.with(points)
}

// WithGapsOf is Standardized, with 0 in another cloud's gaps too. Gaps weaken correlations, so two
// clouds need the same before those are compared.
func (c Cloud) WithGapsOf(other Cloud) Cloud {
	c = c.Standardized()
	for i := range c.Shares {
		for _, k := range rows.Where(other.Points.RawRowView(i%len(other.Shares)), math.IsNaN) {
			c.Points.Set(i, k, 0)
		}
	}
	return c
}

// Columns returns the cloud with some of its features.
func (c Cloud) Columns(features []int) Cloud { return c.with(rows.Columns(c.Points, features)) }

// Axes returns up to count principal components of a centered cloud, as rows, and its variance along each.
func (c Cloud) Axes(count int) (basis *mat.Dense, variances []float64) {
	basis = Principal(c.scaled(), min(count, c.Points.RawMatrix().Cols))
	_, variances = Moments(rows.Products(c.Points, basis), c.Shares)
	floats.Mul(variances, variances)
	return basis, variances
}

// scaled returns the points, each times the root of its share.
func (c Cloud) scaled() *mat.Dense {
	scaled := mat.DenseCopyOf(c.Points)
	for i, share := range c.Shares {
		floats.Scale(math.Sqrt(share), scaled.RawRowView(i))
	}
	return scaled
}

// products returns the mean product of each two features.
func (c Cloud) products() *mat.Dense {
	features := mat.DenseCopyOf(c.scaled().T())
	return rows.Products(features, features)
}

// pool returns two clouds as one, in which each counts by its size.
func pool(a, b Cloud) Cloud { return join(a, b, a.Size()/(a.Size()+b.Size())) }

// join returns two clouds as one, of which the first has a part.
func join(a, b Cloud, part float64) Cloud {
	both := Cloud{Points: &mat.Dense{}}
	both.Points.Stack(a.Points, b.Points)
	both.Shares = append(append(both.Shares, a.Shares...), b.Shares...)
	floats.Scale(part, both.Shares[:len(a.Shares)])
	floats.Scale(1-part, both.Shares[len(a.Shares):])
	return both
}

// split is the inverse of pool, for other coordinates of its points.
func split(points *mat.Dense, a, b Cloud) (Cloud, Cloud) {
	all := rows.All(len(a.Shares) + len(b.Shares))
	return a.with(rows.Take(points, all[:len(a.Shares)])), b.with(rows.Take(points, all[len(a.Shares):]))
}

// whiten returns two clouds on as many of their principal components as their size can
// bear, each with variance 1, and the number of those that are not constant.
func whiten(a, b Cloud) (_, _ Cloud, rank float64) {
	const most = 64
	both := pool(a, b).Standardized()
	count := min(both.Points.RawMatrix().Cols, max(int(both.Size()/4), 1), most)
	scores := rows.Products(both.Points, Principal(both.scaled(), count))
	scaler := Standard(scores, both.Shares)
	for k, spread := range scaler.Spread {
		if rank++; spread < 1e-7 {
			scaler.Spread[k], rank = 0, rank-1
		}
	}
	a, b = split(scaler.Apply(scores), a, b)
	return a, b, rank
}

// beyondChance reports whether a sum of squares, which by chance has the mean 1 and the given
// degrees of freedom, is so large once in fifty times or less.
func beyondChance(sum, freedom float64) bool { return freedom > 0 && sum > 1+3*math.Sqrt(2/freedom) }

// Differ reports whether two clouds have other means or spreads.
func Differ(a, b Cloud) bool { return meansDiffer(a, b) || spreadsDiffer(a, b) }

// meansDiffer is Pillai's test.
func meansDiffer(a, b Cloud) bool {
	a, b, rank := whiten(a.filled(), b.filled())
	distance := floats.Distance(Mean(a.Points, a.Shares), Mean(b.Points, b.Shares), 2)
	return beyondChance(distance*distance/(1/a.Size()+1/b.Size())/rank, rank)
}

// spreadsDiffer is Levene's test, for all features at once.
func spreadsDiffer(a, b Cloud) bool {
	deviations := func(c Cloud) Cloud {
		points := Scaler{Center: Mean(c.Points, c.Shares)}.Apply(c.Points)
		points.Apply(func(_, _ int, value float64) float64 { return math.Abs(value) }, points)
		return c.with(points)
	}
	return meansDiffer(deviations(a), deviations(b))
}

// correlationsDiffer takes standardized clouds. It makes no assumption about their tails.
func correlationsDiffer(a, b Cloud) bool {
	a, b, rank := whiten(a, b)
	return beyondChance(productGap(a, b, rank), rank*(rank-1)/2)
}

// CorrelationGap says how far apart the correlations of two standardized clouds are. By chance it is
// about 1. Far points are drawn in, or a few of them would hide any difference.
func CorrelationGap(a, b Cloud) float64 {
	a, b, rank := whiten(a, b)
	if rank < 2 {
		return 0
	}
	for _, c := range []Cloud{a, b} {
		for i := range c.Shares {
			point := c.Points.RawRowView(i)
			floats.Scale(1/math.Sqrt(1+kernel.Inner(point, point)/rank), point)
		}
	}
	return productGap(whiten(a, b))
}

// productGap is the squared distance between the products of whitened clouds, over what chance gives.
func productGap(a, b Cloud, rank float64) float64 {
	both, fourth := pool(a, b), 0.0
	for i, share := range both.Shares {
		square := kernel.Inner(both.Points.RawRowView(i), both.Points.RawRowView(i))
		fourth += share * square * square
	}
	distance := floats.Distance(a.products().RawMatrix().Data, b.products().RawMatrix().Data, 2)
	return distance * distance / (1/a.Size() + 1/b.Size()) / max(fourth-rank, 1e-9)
}
