package frames

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/transform"
)

// A code such as −9999 is a gap wherever it comes. A wild number is one to a fit, so that it sways no other row.
// After that it stands among classes, where it makes its own row unknown. In a regression it would make the
// prediction wild too, so it stays a gap.

// doubting returns the fit with another test for the numbers that are gaps.
func (f Fit) doubting(isGap func(*columns.Range, float64) bool) *Fit {
	f.isGap = isGap
	return &f
}

// ForPrediction returns the fit for rows that are to be predicted.
func (f *Fit) ForPrediction() *Fit {
	if !f.Asked.Regression {
		return f
	}
	return f.doubting(func(r *columns.Range, value float64) bool { return r.IsCode(value) || r.IsWild(value) })
}

// ForStrays returns the fit for rows whose strays are to be counted. A code is one, unless the fit met it too.
func (f *Fit) ForStrays() *Fit {
	return f.doubting(func(r *columns.Range, value float64) bool {
		return r.IsCode(value) && slices.Contains(r.Found, value)
	})
}

// HidWild reports whether the fit saw gaps where a map sees wild numbers.
func (f *Fit) HidWild() bool {
	return !f.Asked.Regression && slices.ContainsFunc(f.Ranges, func(r columns.Range) bool {
		return slices.ContainsFunc(r.Found, func(value float64) bool { return !r.IsCode(value) })
	})
}

// Clean takes points with some of the features, and makes a gap of each number that stands for no value. A fit that
// does not impute has no gaps, so there it becomes the side's mean.
func (f *Fit) Clean(points *mat.Dense, side transform.Side, features []int) {
	isGap := f.isGap
	if isGap == nil && f.Asked.Regression {
		isGap = (*columns.Range).IsGap
	} else if isGap == nil {
		isGap = (*columns.Range).IsCode
	}
	for i := range points.RawMatrix().Rows {
		point := points.RawRowView(i)
		for c, k := range features {
			if r := &f.Ranges[k]; (point[c] < r.Low || point[c] > r.High) && isGap(r, point[c]) {
				if point[c] = math.NaN(); !f.Asked.Impute {
					point[c] = r.Means[side]
				}
			}
		}
	}
}
