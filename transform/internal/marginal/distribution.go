package marginal

import (
	"slices"

	"gonum.org/v1/gonum/floats"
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
	chosen = rows.SampleOf(chosen, enough)
	shares := rows.Pick(weights, chosen)
	floats.Scale(1/rows.Sum(shares), shares)
	size, equal := 1/floats.Dot(shares, shares), floats.Min(shares) == floats.Max(shares)
	all := make([]Distribution, points.RawMatrix().Cols)
	parallel.All(parallel.Workers(len(all)), len(all), func(_, k int) {
		values, sorted := make([]float64, len(chosen)), shares
		for at, i := range chosen {
			values[at] = points.RawRowView(i)[k]
		}
		if equal {
			slices.Sort(values) // That is several times as fast.
		} else {
			sorted = sortWeighted(values, shares)
		}
		all[k] = newDistribution(values, sorted, size)
	})
	return all
}

// sortWeighted sorts the values, and returns shares that give each its own. Of equal ones, the first has all.
func sortWeighted(values, shares []float64) []float64 {
	given, sorted := slices.Clone(values), make([]float64, len(shares))
	slices.Sort(values)
	for i, value := range given {
		at, _ := slices.BinarySearch(values, value)
		sorted[at] += shares[i]
	}
	return sorted
}

// newDistribution takes over some sorted values.
func newDistribution(values, shares []float64, size float64) Distribution {
	d, sum := Distribution{values: values[:0], cumulative: make([]float64, 0, len(values)), size: size}, 0.0
	for at, value := range values {
		sum += shares[at]
		if at == len(values)-1 || values[at+1] != value {
			d.values, d.cumulative = append(d.values, value), append(d.cumulative, sum)
		}
	}
	return d
}

// Covers reports whether a value lies between the least and the greatest.
func (d Distribution) Covers(value float64) bool {
	return value >= d.values[0] && value <= d.values[len(d.values)-1]
}

// Rank returns the share below one of the distribution's values, and half of its own.
func (d Distribution) Rank(value float64) float64 {
	k, _ := slices.BinarySearch(d.values, value)
	if k == 0 {
		return d.cumulative[0] / 2
	}
	return (d.cumulative[k-1] + d.cumulative[k]) / 2
}

// Nearest returns the distribution's value that is nearest to any.
func (d Distribution) Nearest(value float64) float64 {
	k, _ := slices.BinarySearch(d.values, value)
	if k == len(d.values) || k > 0 && value <= d.values[k-1]/2+d.values[k]/2 {
		k--
	}
	return d.values[k]
}

// usualGap returns the mean gap in the middle half of the values, which wild ones do not widen.
func (d Distribution) usualGap() float64 {
	low, _ := slices.BinarySearch(d.cumulative, 0.25)
	high, _ := slices.BinarySearch(d.cumulative, 0.75)
	return 2 * (d.values[high]/d.size - d.values[low]/d.size)
}

// Match is an increasing step function.
type Match struct {
	values []float64
	edges  []float64 // between them
}

// NewMatch returns the function that takes each value of one distribution to the value of the
// same rank in another. Tied values have their middle rank, and any other goes as the nearest does.
// Values are tied if their gap is a tiny part of the usual gap, since a solver's error may have made it.
func NewMatch(from, to Distribution) (m Match) {
	const (
		tiny     = 1e-4  // the solver's default tolerance
		rounding = 1e-12 // so that ranks which are equal stay so
	)
	// A wild value widens the mean gap, so the usual one bounds it. Where most values are tied, only the other side has one.
	end := len(from.values) - 1
	tied := tiny * min((from.values[end]-from.values[0])/from.size, max(from.usualGap(), to.usualGap()))
	below, first, k := 0.0, 0, 0
	for at, upTo := range from.cumulative {
		if at < end && from.values[at+1]-from.values[at] <= tied {
			continue
		}
		last := k
		for k < len(to.values)-1 && to.cumulative[k] < (below+upTo)/2-rounding {
			k++
		}
		if first > 0 && k > last {
			m.edges = append(m.edges, from.values[first-1]/2+from.values[first]/2)
		}
		if first == 0 || k > last {
			m.values = append(m.values, to.values[k])
		}
		below, first = upTo, at+1
	}
	return m
}

// At returns the function's value.
func (m Match) At(value float64) float64 {
	k, _ := slices.BinarySearch(m.edges, value)
	return m.values[k]
}
