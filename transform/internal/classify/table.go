package classify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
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

// Pin puts each point of known class wholly into it. The classes may be nil.
func Pin(table *mat.Dense, classes []int) {
	for i, class := range classes {
		if class >= 0 {
			clear(table.RawRowView(i))
			table.Set(i, class, 1)
		}
	}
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

// Weigh scales each class's column of a table by a factor, and then normalizes it.
func Weigh(table *mat.Dense, factors []float64) *mat.Dense {
	for i := range table.RawMatrix().Rows {
		floats.Mul(table.RawRowView(i), factors)
	}
	return Normalize(table)
}

// Mix moves a table a part of the way to another, and returns it.
func Mix(table, other *mat.Dense, part float64) *mat.Dense {
	table.Scale(1-part, table)
	floats.AddScaled(table.RawMatrix().Data, part, other.RawMatrix().Data)
	return table
}

// Lift adds a little to each entry of a table, so that weighing can reach a class that was ruled out.
func Lift(table *mat.Dense) *mat.Dense {
	floats.AddConst(1e-4, table.RawMatrix().Data)
	return table
}

// Rescale weighs each class of a Lifted table until its weighted mean is its share. It returns the factors.
func Rescale(table *mat.Dense, weights, shares []float64) []float64 {
	const steps = 30
	Lift(table)
	total := slices.Repeat([]float64{1}, len(shares))
	for range steps {
		factors := space.Mean(table, weights)
		for c, mean := range factors {
			factors[c] = shares[c] / max(mean, 1e-300)
		}
		Weigh(table, factors)
		floats.Mul(total, factors)
		floats.Scale(1/floats.Max(total), total)
	}
	return total
}

// Sharpen returns a table of probabilities in which the likelier classes gain.
func Sharpen(table *mat.Dense) *mat.Dense {
	sharp := mat.DenseCopyOf(table)
	values := sharp.RawMatrix().Data
	for k, p := range values {
		values[k] = p * p * p
	}
	return Normalize(sharp)
}

// Raise returns a table of probabilities in proportion to a power of the given ones.
func Raise(table *mat.Dense, exponent float64) *mat.Dense {
	var raised mat.Dense
	raised.Apply(func(_, _ int, p float64) float64 { return math.Pow(p, exponent) }, table)
	return Normalize(&raised)
}

// Softmax turns a table of log-likelihoods into probabilities, and returns it. A higher
// temperature makes them less sure.
func Softmax(table *mat.Dense, temperature float64) *mat.Dense {
	for i := range table.RawMatrix().Rows {
		row := table.RawRowView(i)
		top := floats.Max(row)
		for c, score := range row {
			row[c] = math.Exp((score - top) / temperature)
		}
	}
	return Normalize(table)
}

// Likeliest returns the class of each row's largest entry.
func Likeliest(table *mat.Dense) []int {
	classes := make([]int, table.RawMatrix().Rows)
	for i := range classes {
		classes[i] = floats.MaxIdx(table.RawRowView(i))
	}
	return classes
}

// Masses returns the total weight of each class.
func Masses(classes []int, weights []float64, count int) []float64 {
	masses := make([]float64, count)
	for i, class := range classes {
		masses[class] += weights[i]
	}
	return masses
}
