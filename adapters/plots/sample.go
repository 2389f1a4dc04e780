package plots

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/neighbors"
	"github.com/go-otari/otari/transform"
)

// shuffled returns the numbers of a sample's rows, in a random order that is always the same.
func shuffled(s transform.Sample) []int {
	rows, _ := s.Points.Dims()
	return rand.New(rand.NewPCG(1, 2)).Perm(rows)
}

func first(rows []int, most int) []int { return rows[:min(len(rows), most)] }

// subset returns some rows of a sample.
func subset(s transform.Sample, rows []int) transform.Sample {
	_, dim := s.Points.Dims()
	points := mat.NewDense(len(rows), dim, nil)
	for k, i := range rows {
		mat.Row(points.RawRowView(k), i, s.Points)
	}
	return transform.Sample{Points: points, Weights: pick(s.Weights, rows), Perplexities: pick(s.Perplexities, rows), Labels: pick(s.Labels, rows)}
}

func pick[T any](values []T, rows []int) (picked []T) {
	if values != nil {
		for _, i := range rows {
			picked = append(picked, values[i])
		}
	}
	return picked
}

// withOutliers returns at most the given number of the points that have weight. The
// few that are farthest from the mean come first, and are counted; the rest are random.
func withOutliers(s transform.Sample, most int) (points mat.Matrix, outliers int) {
	rows := slices.DeleteFunc(shuffled(s), func(i int) bool { return s.Weights != nil && s.Weights[i] == 0 })
	all := subset(s, rows).Points
	_, dim := all.Dims()
	mean, negated := make([]float64, dim), make([]float64, len(rows))
	for k := range mean {
		mean[k] = stat.Mean(mat.Col(nil, k, all), nil)
	}
	for k := range negated {
		negated[k] = -floats.Distance(mat.Row(nil, k, all), mean, 2)
	}
	outliers = max(min(len(rows), most)/25, 1)
	chosen := pick(rows, neighbors.Least(negated, outliers))
	rest := slices.DeleteFunc(rows, func(i int) bool { return slices.Contains(chosen, i) })
	return subset(s, first(append(chosen, rest...), most)).Points, outliers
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
