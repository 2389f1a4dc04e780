package marginal

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Distribution is that of some weighted values.
type Distribution struct {
	values     []float64 // distinct, and in order
	cumulative []float64 // the share of those up to each
	size       float64   // the number of equal weights that would be as informative
}

// Columns returns the distribution of each column, among the rows that have a weight, or nil
// if none has. Of very many it reads a sample.
func Columns(points *mat.Dense, weights []float64) []Distribution {
	const enough = 5000
	chosen := rows.Positive(weights)
	if chosen == nil {
		return nil
	}
	chosen = rows.Pick(chosen, rows.Sample(len(chosen), enough))
	total, squares := rows.Sum(rows.Pick(weights, chosen)), 0.0
	for _, i := range chosen {
		squares += (weights[i] / total) * (weights[i] / total)
	}
	all := make([]Distribution, points.RawMatrix().Cols)
	parallel.All(parallel.Workers(len(all)), len(all), func(_, k int) {
		cells := make([]cell, len(chosen))
		for at, i := range chosen {
			cells[at] = cell{points.At(i, k), weights[i] / total}
		}
		all[k] = newDistribution(cells, 1/squares)
	})
	return all
}

type cell struct{ value, share float64 }

func newDistribution(cells []cell, size float64) Distribution {
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(a.value, b.value) })
	d, sum := Distribution{values: make([]float64, 0, len(cells)), cumulative: make([]float64, 0, len(cells)), size: size}, 0.0
	for at, c := range cells {
		sum += c.share
		if at == len(cells)-1 || cells[at+1].value != c.value {
			d.values, d.cumulative = append(d.values, c.value), append(d.cumulative, sum)
		}
	}
	return d
}

// Covers reports whether a value lies between the least and the greatest.
func (d Distribution) Covers(value float64) bool {
	return value >= d.values[0] && value <= d.values[len(d.values)-1]
}

// Match is an increasing step function.
type Match struct {
	values []float64
	edges  []float64 // between them
}

// NewMatch returns the function that takes each value of one distribution to the value of the
// same rank in another. Equal values have their middle rank, and any other goes as the nearest does.
func NewMatch(from, to Distribution) (m Match) {
	const rounding = 1e-12 // so that ranks which are equal stay so
	below, k := 0.0, 0
	for at, upTo := range from.cumulative {
		last := k
		for k < len(to.values)-1 && to.cumulative[k] < (below+upTo)/2-rounding {
			k++
		}
		if at > 0 && k > last {
			m.edges = append(m.edges, from.values[at-1]/2+from.values[at]/2)
		}
		if at == 0 || k > last {
			m.values = append(m.values, to.values[k])
		}
		below = upTo
	}
	return m
}

// At returns the function's value.
func (m Match) At(value float64) float64 {
	k, _ := slices.BinarySearch(m.edges, value)
	return m.values[k]
}
