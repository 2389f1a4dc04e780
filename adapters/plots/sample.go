package plots

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// shuffled returns the numbers of a sample's rows, in a random order that is always the same. Light rows tend to come
// late, so that the first few look like the table even where the fit has sampled it unevenly.
func shuffled(s transform.Sample) []int {
	count, _ := s.Points.Dims()
	order := rand.New(rand.NewPCG(1, 2)).Perm(count)
	if s.Weights == nil {
		return order
	}
	waits := make([]float64, count)
	for k, i := range order {
		waits[i] = float64(k+1) / s.Weights[i]
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(waits[i], waits[j]) })
	return order
}

func first(order []int, most int) []int { return order[:min(len(order), most)] }

// subset returns some rows of a sample.
func subset(s transform.Sample, chosen []int) transform.Sample {
	_, dim := s.Points.Dims()
	points := mat.NewDense(len(chosen), dim, nil)
	for k, i := range chosen {
		mat.Row(points.RawRowView(k), i, s.Points)
	}
	return transform.Sample{Points: points, Weights: rows.Pick(s.Weights, chosen), Perplexities: rows.Pick(s.Perplexities, chosen), Labels: rows.Pick(s.Labels, chosen), Domains: rows.Pick(s.Domains, chosen)}
}

// withOutliers returns at most the given number of the points that have weight. The
// few that are farthest from the mean come first, and are counted; the rest are random.
// Features that the fit does not compare are 0.
func withOutliers(s transform.Sample, columns columns, most int) (points mat.Matrix, outliers int) {
	order := slices.DeleteFunc(shuffled(s), func(i int) bool { return s.Weights != nil && s.Weights[i] == 0 })
	s.Points = zeroed(s.Points, columns.uncompared)
	all := zeroed(subset(s, order).Points, columns.categories)
	_, dim := all.Dims()
	mean, negated := make([]float64, dim), make([]float64, len(order))
	for k := range mean {
		mean[k] = stat.Mean(mat.Col(nil, k, all), nil)
	}
	for k := range negated {
		negated[k] = -floats.Distance(mat.Row(nil, k, all), mean, 2)
	}
	outliers = max(min(len(order), most)/25, 1)
	chosen := rows.Pick(order, rows.Least(nil, negated, outliers))
	rest := slices.DeleteFunc(order, func(i int) bool { return slices.Contains(chosen, i) })
	return subset(s, first(append(chosen, rest...), most)).Points, outliers
}

// zeroed returns a copy of the points with 0 in the given columns.
func zeroed(points mat.Matrix, columns []int) *mat.Dense {
	copied := mat.DenseCopyOf(points)
	for _, k := range columns {
		copied.SetCol(k, make([]float64, copied.RawMatrix().Rows))
	}
	return copied
}

// counted says how many rows are shown.
func counted(shown, all int) string {
	if shown < all {
		return fmt.Sprintf("%d of %d rows", shown, all)
	}
	if all == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", all)
}
