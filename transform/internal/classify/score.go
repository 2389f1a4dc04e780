package classify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Accuracy returns the weight of the points whose class is predicted.
func Accuracy(predicted, classes []int, weights []float64) (right float64) {
	for i, class := range classes {
		if predicted[i] == class {
			right += weights[i]
		}
	}
	return right
}

// Loss returns the weighted log loss of the Softmax of some scores. A floor under each
// probability keeps a few wrong labels from ruling it.
func Loss(scores *mat.Dense, temperature float64, classes []int, weights []float64) (loss float64) {
	const floor = 1e-3
	for i, class := range classes {
		odds := 0.0
		for _, score := range scores.RawRowView(i) {
			odds += math.Exp((score - scores.At(i, class)) / temperature)
		}
		loss -= weights[i] * math.Log(1/odds+floor)
	}
	return loss
}

// Variety returns the number of equally common classes that are as varied as the given ones.
func Variety(classes []int) float64 {
	counts := make([]float64, slices.Max(classes)+1)
	for _, class := range classes {
		counts[class]++
	}
	return float64(len(classes)) * float64(len(classes)) / floats.Dot(counts, counts)
}

// Contrast says how far some labels tell classes apart: 0 if all are of one class, nearly 1 once a few are not,
// and 1 if no class has most of them.
func Contrast(classes []int) float64 {
	counts, most := map[int]int{}, 0
	for _, class := range classes {
		counts[class]++
		most = max(most, counts[class])
	}
	others := len(classes) - most
	lead := float64(max(most-others, 0)) / float64(max(len(classes), 1))
	return 1 - lead*math.Exp2(-float64(others))
}
