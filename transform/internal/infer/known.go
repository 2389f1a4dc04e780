package infer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// evidence returns how well probabilities foresaw the known classes, as a log-likelihood.
// It is halved, since neighbors' labels repeat each other.
func evidence(probabilities *mat.Dense, known []int) (sum float64) {
	const doubt = 0.05 // so that one surprise does not rule an account out
	for _, j := range rows.Labeled(known) {
		sum += math.Log(probabilities.At(j, known[j])+doubt) / 2
	}
	return sum
}

// correct puts the points of known class wholly into it, and adds to each other point
// the mean error at the known ones around it. Where classes overlap one label says little
// of its neighbors, so it takes more of them to move a point.
func correct(l *labeler, probabilities *mat.Dense, known []int, shares []float64) {
	const (
		reach   = 0.99 // of the smoothing, so that one label speaks for a whole cluster
		inertia = 30   // in labels spread over the whole target, at an agreement of ½
	)
	points, count := probabilities.Dims()
	errors := mat.NewDense(points, count+1, nil) // The last column counts labels.
	for _, j := range rows.Labeled(known) {
		row := errors.RawRowView(j)
		floats.ScaleTo(row[:count], -1, probabilities.RawRowView(j))
		row[known[j]]++
		row[count] = 1
	}
	errors = l.graph.Smooth(errors, reach)
	agreement := min(max(l.agreement, 0.01), 0.99)
	resistance := inertia / float64(points) * (1 - agreement) / agreement
	for j, class := range known {
		row, around := probabilities.RawRowView(j), errors.RawRowView(j)
		for c := range row {
			if row[c] = max(row[c]+around[c]/(around[count]+resistance), 0); class >= 0 || shares != nil && shares[c] == 0 {
				row[c] = 0
			}
		}
		if class >= 0 {
			row[class] = 1
		}
	}
	classify.Normalize(probabilities)
}
