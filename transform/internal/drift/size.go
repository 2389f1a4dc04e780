package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/transform/internal/points"
)

// mostCopies bounds the rows of a batch that count as one. A feed that is stuck must not excuse itself.
const mostCopies = 20

// persistence returns how many rows of a series are worth one independent row: its integrated autocorrelation time.
// It takes ranks, with NaN for a gap, and changes them. Groups, if not nil, are the rows' classes, by which a table may
// just be sorted.
func persistence(ranks []float64, groups []int) float64 {
	center(ranks, groups)
	// Lags double, and each stands for those around it. The sum ends where the correlation is lost in its noise.
	count, time := float64(len(ranks)), 1.0
	for lag := 1; 4*lag < len(ranks); lag *= 2 {
		correlation := autocorrelation(ranks, lag)
		if !(correlation > 2/math.Sqrt(count)) {
			break
		}
		time += 2 * correlation * max(0.75*float64(lag), 1)
	}
	return time
}

// briefPersistence is that of a series in which each value goes only by the last. It does not take a sorted batch for a
// slow one.
func briefPersistence(ranks []float64) float64 {
	center(ranks, nil)
	correlation := autocorrelation(ranks, 1)
	if !(correlation > 2/math.Sqrt(float64(len(ranks)))) {
		return 1
	}
	return min((1+correlation)/(1-correlation), mostCopies)
}

// center takes each group's mean from its values, and sets gaps to 0.
func center(values []float64, groups []int) {
	if groups == nil {
		groups = make([]int, len(values))
	}
	sums, counts := map[int]float64{}, map[int]float64{}
	for i, value := range values {
		if !math.IsNaN(value) {
			sums[groups[i]] += value
			counts[groups[i]]++
		}
	}
	for i, value := range values {
		if values[i] -= sums[groups[i]] / counts[groups[i]]; math.IsNaN(value) {
			values[i] = 0
		}
	}
}

func autocorrelation(centered []float64, lag int) float64 {
	return floats.Dot(centered[lag:], centered[:len(centered)-lag]) / floats.Dot(centered, centered)
}

// copies returns how many rows of each of two tables are worth one, since they repeat. Rows of a few discrete values
// are equal by chance, as often as they equal those of the other table.
func copies(fitted, fresh points.Set) (worth [2]float64) {
	tables := []points.Set{fitted, fresh}
	lookups := []points.Lookup{points.NewLookup(fitted.Matrix), points.NewLookup(fresh.Matrix)}
	counts := [2][]float64{make([]float64, fitted.Len()), make([]float64, fresh.Len())} // at the first of equal rows
	for side, p := range tables {
		for i := range p.Len() {
			if first, ok := lookups[side].Find(p.Matrix.RawRowView(i)); ok {
				counts[side][first]++
			}
		}
	}
	chance := 0.0
	for j, count := range counts[1] {
		if i, ok := lookups[0].Find(fresh.Matrix.RawRowView(j)); ok {
			chance += count * counts[0][i] / float64(fitted.Len()*fresh.Len())
		}
	}
	for side, own := range counts {
		count := float64(len(own))
		worth[side] = min(max(floats.Dot(own, own)/count/(1+(count-1)*chance), 1), mostCopies)
	}
	return worth
}
