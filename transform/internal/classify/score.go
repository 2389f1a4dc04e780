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

// Score returns the mean of accuracy and balanced accuracy, as a percentage, so that guessing
// the commonest class does not pay. The truth is a table of each point's mass in each class.
// A class counts toward balanced accuracy only if it is the likeliest for some of the mass.
func Score(predicted []int, truth *mat.Dense) float64 {
	const least = 0.01
	_, count := truth.Dims()
	masses, right, led := make([]float64, count), make([]float64, count), make([]float64, count)
	for j, class := range predicted {
		row := truth.RawRowView(j)
		floats.Add(masses, row)
		if led[floats.MaxIdx(row)] += floats.Sum(row); class >= 0 && class < count {
			right[class] += row[class]
		}
	}
	var recalls, classes float64
	for class, mass := range masses {
		if led[class] > least*floats.Sum(led)/float64(count) {
			recalls, classes = recalls+right[class]/mass, classes+1
		}
	}
	return 50 * (floats.Sum(right)/floats.Sum(masses) + recalls/classes)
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
