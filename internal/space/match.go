package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Floor is the floor of a match between points whose features have comparable scales.
const Floor = 0.1

// Match shifts and scales each feature: x becomes (x − From)·Stretch + To.
type Match struct{ From, Stretch, To []float64 }

// NewMatch returns the match that gives one set of weighted points the means and
// deviations of another. A part of the set's typical deviation, the floor, is added
// to each, so that a feature that hardly varies is not blown up. Without a floor, one
// that is constant on either side is only shifted.
func NewMatch(from *mat.Dense, fromShares []float64, to *mat.Dense, toShares []float64, floor float64) Match {
	mean, deviation := Moments(to, toShares)
	return matchMoments(Cloud{from, fromShares}, mean, deviation, floor)
}

// matchMoments is NewMatch for a set of which the means and deviations are known.
func matchMoments(from Cloud, mean, after []float64, floor float64) Match {
	own, before := Moments(from.Points, from.Shares)
	m := Match{From: own, Stretch: make([]float64, len(before)), To: mean}
	leastBefore, leastAfter := floor*typical(before), floor*typical(after)
	for k := range before {
		m.Stretch[k] = (after[k] + leastAfter) / (before[k] + leastBefore)
		if !(m.Stretch[k] > 1e-100 && m.Stretch[k] < 1e100) {
			m.Stretch[k] = 1
		}
	}
	return m
}

// Apply returns the moved points.
func (m Match) Apply(points *mat.Dense) *mat.Dense {
	moved := mat.DenseCopyOf(points)
	for i := range moved.RawMatrix().Rows {
		m.Move(moved.RawRowView(i))
	}
	return moved
}

// Move moves one point in place. The zero Match leaves it.
func (m Match) Move(point []float64) {
	for k, stretch := range m.Stretch {
		point[k] = (point[k]-m.From[k])*stretch + m.To[k]
	}
}

// Inverse returns the match that undoes this one.
func (m Match) Inverse() Match {
	inverse := Match{From: m.To, To: m.From}
	for _, stretch := range m.Stretch {
		inverse.Stretch = append(inverse.Stretch, 1/stretch)
	}
	return inverse
}

// After returns the match that applies another first.
func (m Match) After(first Match) Match {
	joined := Match{From: first.From, Stretch: floats.MulTo(make([]float64, len(m.Stretch)), m.Stretch, first.Stretch), To: slices.Clone(first.To)}
	m.Move(joined.To)
	return joined
}

// Blend returns the mean of some matches, whose From is the same, under weights that sum to 1.
func Blend(matches []Match, weights []float64) Match {
	from := matches[0].From
	mean := Match{From: from, Stretch: slices.Repeat([]float64{1}, len(from)), To: slices.Clone(from)}
	for c, m := range matches {
		for k := range from {
			mean.Stretch[k] *= math.Pow(m.Stretch[k], weights[c])
			mean.To[k] += weights[c] * (m.To[k] - from[k])
		}
	}
	return mean
}

// Then returns the scaler that applies s, which must center and must not normalize,
// and then the match, which is by feature.
func (s Scaler) Then(m Match) Scaler {
	joined := Scaler{Curves: s.Curves, Coding: s.Coding, Center: make([]float64, len(s.Center)), Spread: make([]float64, len(s.Center))}
	for k, spread := range s.Spread {
		joined.Center[k], joined.Spread[k] = s.Center[k]+spread*(m.From[k]-m.To[k]/m.Stretch[k]), spread/m.Stretch[k]
	}
	return joined
}
