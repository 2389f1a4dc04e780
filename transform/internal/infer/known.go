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
	for _, j := range rows.Labeled(known) {
		sum += math.Log(probabilities.At(j, known[j])+surprise) / 2
	}
	return sum
}

// correct puts the points of known class wholly into it, and adds to each other point
// the mean error at the known ones around it. Where classes overlap one label says little
// of its neighbors, so it takes more of them to move a point.
func correct(c *classifier, probabilities *mat.Dense, known []int, shares []float64) {
	points, count := probabilities.Dims()
	errors := mat.NewDense(points, count+1, nil) // The last column counts labels.
	for _, j := range rows.Labeled(known) {
		row := errors.RawRowView(j)
		floats.ScaleTo(row[:count], -1, probabilities.RawRowView(j))
		row[known[j]]++
		row[count] = 1
	}
	errors = c.graph.Smooth(errors, labelReach)
	agreement := min(max(c.agreement, 0.01), 0.99)
	resistance := labelInertia / float64(points) * (1 - agreement) / agreement
	for j, class := range known {
		row, around := probabilities.RawRowView(j), errors.RawRowView(j)
		for k := range row {
			row[k] = max(row[k]+around[k]/(around[count]+resistance), 0)
			if class >= 0 || shares != nil && shares[k] == 0 {
				row[k] = 0
			}
		}
		if class >= 0 {
			row[class] = 1
		}
	}
	classify.Normalize(probabilities)
}
