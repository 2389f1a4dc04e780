package pointcost

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
)

func whole(source costs.Source) *mat.Dense {
	height, width := source.Dims()
	all := mat.NewDense(height, width, nil)
	source.Rows(all.RawMatrix().Data, 0)
	return all
}

func TestCostsAreTheMetricLessTheDiscount(t *testing.T) {
	x, y := space.Directions(fixture.Points(fixture.Gaussian, 1, 3, 4)), space.Directions(fixture.Points(fixture.Gaussian, 2, 5, 4))
	term := ClassTerm{Classes: []int{1, 0, 1}, Discounts: [][]float64{{1, 2, 3, 4, 5}, {9, 0, 8, 0, 7}}}
	const own = Cosine + 1
	for metric, distance := range map[Metric]func(a, b []float64) float64{
		SquaredEuclidean: func(a, b []float64) float64 { return math.Pow(floats.Distance(a, b, 2), 2) },
		Euclidean:        func(a, b []float64) float64 { return floats.Distance(a, b, 2) },
		Manhattan:        func(a, b []float64) float64 { return floats.Distance(a, b, 1) },
		Cosine:           func(a, b []float64) float64 { return 1 - floats.Dot(a, b) },
		own:              func(a, b []float64) float64 { return a[0] - 2*b[1] },
	} {
		want := fixture.Distances(x, y, distance)
		want.Apply(func(i, j int, cost float64) float64 { return cost - term.Discounts[term.Classes[i]][j] }, want)
		if metric != own {
			distance = nil
		}
		c := New(NewCloud(x), NewCloud(y), metric, distance, term)
		if !mat.EqualApprox(whole(c), want, 1e-12) || !mat.EqualApprox(whole(c.Transpose()), want.T(), 1e-12) {
			t.Errorf("metric %d: got %v, want %v", metric, whole(c), want)
		}
		if (costs.AsTiled(c) == nil) != (metric == own) {
			t.Errorf("metric %d: only a user's distance should lack tiles", metric)
		}
	}
}

func TestTilesAreColumnsOfRows(t *testing.T) {
	const height, width = 7, 37
	points := func(seed uint64) *Cloud { return NewCloud(fixture.Points(fixture.Gaussian, seed, width, 3)) }
	term := ClassTerm{Discounts: [][]float64{fixture.Points(fixture.Gaussian, 3, 1, width).RawRowView(0), make([]float64, width)}}
	term.Classes = make([]int, width)
	term.Classes[1], term.Classes[33] = 1, 1
	whole := costs.AsTiled(New(points(1), points(2), Euclidean, nil, term))
	for _, source := range []costs.Tiled{whole, whole.Flip(), whole.Flip().Pick(whole.Order(t.Context(), 4), whole.Flip().Order(t.Context(), 4))} {
		columns := costs.Columns(nil, []int32{0, 2}, costs.TileUnit, width)
		want, got := make([]float64, height*width), make([]float64, height*len(columns))
		source.Rows(want, 1)
		source.Tiles(got, 1, []int32{0, 2}, costs.TileUnit)
		for k, cost := range got {
			if j := columns[k%len(columns)]; cost != want[k/len(columns)*width+int(j)] {
				t.Fatalf("row %d, column %d: got %g", k/len(columns), j, cost)
			}
		}
	}
}

func TestPivotsBoundEveryCost(t *testing.T) {
	const n, height, width = 61, 7, 5
	classes := make([]int, n)
	for i := n / 2; i < n; i++ {
		classes[i] = 1
	}
	discounts := fixture.Points(fixture.Gaussian, 3, 2, n)
	discounts.Scale(20, discounts)
	term := ClassTerm{Classes: classes, Discounts: [][]float64{discounts.RawRowView(0), discounts.RawRowView(1)}}
	for _, metric := range []Metric{SquaredEuclidean, Euclidean, Manhattan, Cosine} {
		side := func(seed uint64) *Cloud {
			return NewCloud(space.Scaler{Normalize: metric == Cosine}.Apply(fixture.Points(fixture.Gaussian, seed, n, 2)))
		}
		plain, discounted := costs.AsTiled(New(side(1), side(2), metric, nil, ClassTerm{})), costs.AsTiled(New(side(1), side(2), metric, nil, term))
		for _, source := range []costs.Tiled{plain, discounted, discounted.Flip()} {
			all := whole(source)
			rowPivots, rowRadii := source.Flip().Pivots(height)
			columnPivots, columnRadii := source.Pivots(width)
			tightest := 0.0
			for k := range n * n {
				i, j := k/n, k%n
				p, q := rowPivots[i/height], columnPivots[j/width]
				tightest = max(tightest, (all.At(i, q)+all.At(p, j)-all.At(i, j)-all.At(p, q))/(rowRadii[i]+columnRadii[j]+1e-9))
			}
			if !(tightest > 0.8 && tightest <= 1) {
				t.Errorf("%v: the costs take up to %g of the radii", metric, tightest)
			}
		}
	}
}
