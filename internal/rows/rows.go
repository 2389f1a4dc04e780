// Package rows picks and multiplies the rows of matrices.
package rows

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Take returns a copy of the given rows, of which there must be at least one.
func Take(m *mat.Dense, rows []int) *mat.Dense {
	taken := mat.NewDense(len(rows), m.RawMatrix().Cols, nil)
	for k, i := range rows {
		taken.SetRow(k, m.RawRowView(i))
	}
	return taken
}

// Columns returns a copy of the given columns, of which there must be at least one.
func Columns(m *mat.Dense, columns []int) *mat.Dense {
	taken := mat.NewDense(m.RawMatrix().Rows, len(columns), nil)
	for i := range m.RawMatrix().Rows {
		from, to := m.RawRowView(i), taken.RawRowView(i)
		for c, k := range columns {
			to[c] = from[k]
		}
	}
	return taken
}

// Pick is Take for a slice. Nil stays nil.
func Pick[T any](values []T, rows []int) (picked []T) {
	if values != nil && len(rows) > 0 {
		picked = make([]T, len(rows))
		for k, i := range rows {
			picked[k] = values[i]
		}
	}
	return picked
}

// All returns 0, 1, …, n−1.
func All(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Where returns the positions of the values for which holds is true.
func Where[T any](values []T, holds func(T) bool) (positions []int) {
	for i, value := range values {
		if holds(value) {
			positions = append(positions, i)
		}
	}
	return positions
}

// Positive returns the positions of the positive values.
func Positive(values []float64) []int { return Where(values, func(v float64) bool { return v > 0 }) }

// Labeled returns the positions of the known classes. A negative one is unknown.
func Labeled(classes []int) []int { return Where(classes, func(class int) bool { return class >= 0 }) }

// Thin returns at most limit of the rows, evenly spaced.
func Thin(rows []int, limit int) []int {
	kept := make([]int, min(len(rows), limit))
	for k := range kept {
		kept[k] = rows[int64(k)*int64(len(rows))/int64(len(kept))]
	}
	return kept
}

// Sample returns at most limit of the numbers below n, in order. They are random, so
// no pattern in a table can fall into step with them, but always the same.
func Sample(n, limit int) []int {
	if n <= limit {
		return All(n)
	}
	return slices.Sorted(slices.Values(rand.New(rand.NewPCG(1, 2)).Perm(n)[:limit]))
}

// SampleOf returns at most limit of some rows, chosen as by Sample.
func SampleOf(among []int, limit int) []int { return Pick(among, Sample(len(among), limit)) }

// Interleave returns some rows in an order whose every start is spread evenly over the given one. It
// sorts them by the multiples of the golden ratio, modulo 1.
func Interleave(rows []int) []int {
	turn := func(k int) float64 { return float64(uint32(k+1) * 0x9e3779b9) }
	return Pick(rows, slices.SortedFunc(slices.Values(All(len(rows))), func(k, l int) int { return cmp.Compare(turn(k), turn(l)) }))
}

// Quantile returns the least value up to which the weights sum to a mass, or else the greatest. It
// reorders both slices. No value may be NaN.
func Quantile(values, weights []float64, mass float64) float64 {
	mass *= 1 - 1e-9 // Rounding must not decide where whole weights add up to it exactly.
	for random := rand.New(rand.NewPCG(1, 1)); ; {
		pivot := values[random.IntN(len(values))]
		below := partition(values, weights, pivot)
		if below == 0 { // Then set aside all that equal the pivot.
			below = partition(values, weights, math.Nextafter(pivot, math.Inf(1)))
			if below == 0 || below == len(values) || Sum(weights[:below]) > mass {
				return pivot
			}
		}
		if lower := Sum(weights[:below]); lower > mass {
			values, weights = values[:below], weights[:below]
		} else {
			values, weights, mass = values[below:], weights[below:], mass-lower
		}
	}
}

// partition moves the values below a bound to the front, and counts them. Its loop has no branch.
func partition(values, weights []float64, bound float64) (below int) {
	weights = weights[:len(values)]
	for i, value := range values {
		values[i], values[below], weights[i], weights[below] = values[below], value, weights[below], weights[i]
		if value < bound {
			below++
		}
	}
	return below
}

// Least returns the positions of the count least keys, the least first. Of equal ones the
// earlier comes first. It uses the room in dst, which may be nil.
func Least(dst []int, keys []float64, count int) []int {
	dst = slices.Grow(dst[:0], count+1)
	bound := math.Inf(1)
	for j := 0; j < len(keys); j++ {
		if len(dst) == count {
			if j += firstBelow(keys[j:], bound); j == len(keys) {
				break
			}
		}
		key := keys[j]
		dst = append(dst, j)
		for k := len(dst) - 1; k > 0 && keys[dst[k-1]] > key; k-- {
			dst[k], dst[k-1] = dst[k-1], j
		}
		if len(dst) >= count {
			dst = dst[:count]
			bound = keys[dst[count-1]]
		}
	}
	return dst
}

// firstBelow returns the position of the first key below the bound, or their number.
func firstBelow(keys []float64, bound float64) (j int) {
	for ; len(keys) >= 4 && keys[0] >= bound && keys[1] >= bound && keys[2] >= bound && keys[3] >= bound; keys = keys[4:] {
		j += 4
	}
	for ; len(keys) > 0 && keys[0] >= bound; keys = keys[1:] {
		j++
	}
	return j
}

// Median returns the lower median of some values, of which there must be at least one.
func Median(values []float64) float64 {
	return Select(slices.Clone(values), (len(values)-1)/2)
}

// Select returns the value that sorting would put at a position. It reorders them. NaN counts as the least.
func Select(values []float64, position int) float64 {
	const few = 16
	for random := rand.NewPCG(1, 1); len(values) > few; {
		pivot := values[random.Uint64()%uint64(len(values))]
		below := moveBelow(values, pivot)
		if below == 0 { // Then set aside all that equal the pivot.
			below = moveBelow(values, math.Nextafter(pivot, math.Inf(1)))
			if below == 0 || below == len(values) {
				break
			}
			if position < below {
				return pivot
			}
		}
		if below == len(values) {
			break
		} else if position < below {
			values = values[:below]
		} else {
			values, position = values[below:], position-below
		}
	}
	slices.Sort(values)
	return values[position]
}

// moveBelow is partition without weights.
func moveBelow(values []float64, bound float64) (below int) {
	for i, value := range values {
		values[i], values[below] = values[below], value
		if !(value >= bound) {
			below++
		}
	}
	return below
}

// Resize returns a slice of length n, in the room that values has if that is enough.
func Resize[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }
