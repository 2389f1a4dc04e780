package marginal

import (
	"gonum.org/v1/gonum/mat"
)

// Signs holds 1 for a column that is never negative, −1 for one that is never positive, and 0 for others.
type Signs []float64

// SignsOf returns those that the columns of some tables have in common.
func SignsOf(tables ...*mat.Dense) Signs {
	dim := tables[0].RawMatrix().Cols
	low, high := make([]float64, dim), make([]float64, dim)
	for _, table := range tables {
		for i := range table.RawMatrix().Rows {
			for k, value := range table.RawRowView(i) {
				low[k], high[k] = min(low[k], value), max(high[k], value)
			}
		}
	}
	signs := make(Signs, dim)
	for k := range signs {
		if low[k] == 0 {
			signs[k] = 1
		} else if high[k] == 0 {
			signs[k] = -1
		}
	}
	return signs
}

// Keep stops a point's values at 0, where moving has taken them from their column's sign to the other.
func (s Signs) Keep(before, after []float64) {
	for k, sign := range s {
		if sign*before[k] >= 0 && sign*after[k] < 0 {
			after[k] = 0
		}
	}
}
