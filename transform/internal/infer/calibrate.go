package infer

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// calibration holds the settings of a discriminant, and its accuracy under them.
type calibration struct{ shrinkage, temperature, accuracy float64 }

// calibrate chooses the settings by cross-validation over some folds of the source, whose points count
// by the given weights.
func calibrate(source side, held [][]int, weights []float64, count int) (best calibration) {
	var trained []classify.Summary
	table := classify.Indicators(source.classes, count)
	for _, fold := range held {
		others := slices.Clone(source.shares)
		for _, i := range fold {
			others[i] = 0
		}
		trained = append(trained, classify.Summarize(source.points, others, table))
	}
	least, scores := math.Inf(1), table
	for _, shrinkage := range []float64{lightShrinkage, heavyShrinkage} {
		for f, fold := range held {
			part := trained[f].Discriminant(shrinkage).Scores(rows.Take(source.points, fold))
			for k, i := range fold {
				scores.SetRow(i, part.RawRowView(k))
			}
		}
		accuracy := classify.Accuracy(classify.Likeliest(scores), source.classes, weights)
		for temperature := float64(leastTemperature); temperature < mostTemperature; temperature *= math.Sqrt2 {
			if loss := classify.Loss(scores, temperature, source.classes, weights); loss < least {
				least, best = loss, calibration{shrinkage, temperature, accuracy}
			}
		}
	}
	return best
}
