package classify

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Indicators returns a row for each point, with 1 in the column of its class if it has one.
func Indicators(classes []int, count int) *mat.Dense {
	m := mat.NewDense(len(classes), count, nil)
	for i, class := range classes {
		if class >= 0 {
			m.Set(i, class, 1)
		}
	}
	return m
}

// Normalize scales each row of a table to sum to 1, and returns the table. A row
// with nothing in it gets equal shares.
func Normalize(table *mat.Dense) *mat.Dense {
	for i := range table.RawMatrix().Rows {
		row := table.RawRowView(i)
		if floats.Sum(row) < 1e-300 {
			floats.AddConst(1, row)
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return table
}

// Masses returns the total weight of each class.
func Masses(classes []int, weights []float64, count int) []float64 {
	masses := make([]float64, count)
	for i, class := range classes {
		masses[class] += weights[i]
	}
	return masses
}

// Variety returns the number of equally common classes that are as varied as the given ones.
func Variety(classes []int) float64 {
	counts := make([]float64, slices.Max(classes)+1)
	for _, class := range classes {
		counts[class]++
	}
	return float64(len(classes)) * float64(len(classes)) / floats.Dot(counts, counts)
}
