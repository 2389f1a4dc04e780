package otari

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
)

// Cost is a matrix with a row for each source point and a column for each target
// point, stored or computed on demand. Its entries may be negative, and at most
// 1e200 in size. They must not change while a Plan made from them is in use.
type Cost interface {
	// Dims returns the numbers of source and target points.
	Dims() (rows, columns int)
	// Rows fills dst, row by row, with as many rows as it holds, starting from
	// row first. It is called from several goroutines at once.
	Rows(dst []float64, first int)
	// Transpose returns the same costs with the two sides swapped.
	Transpose() Cost
}

// MatrixCost returns the Cost that reads m.
func MatrixCost(m mat.Matrix) Cost {
	if dense, ok := m.(*mat.Dense); m == nil || ok && dense == nil {
		m = &mat.Dense{}
	}
	return matrixCost{m}
}

type matrixCost struct{ mat.Matrix }

func (c matrixCost) Rows(dst []float64, first int) {
	_, columns := c.Dims()
	for k := range len(dst) / columns {
		mat.Row(dst[k*columns:][:columns], first+k, c.Matrix)
	}
}

func (c matrixCost) Transpose() Cost { return matrixCost{c.T()} }

// subset is some rows and columns of a cost, in ascending order.
type subset struct {
	whole         Cost
	rows, columns []int
}

func newSubset(whole Cost, rows, columns []int) Cost {
	if n, m := whole.Dims(); len(rows) == n && len(columns) == m {
		return whole
	}
	return subset{whole, rows, columns}
}

func (s subset) Dims() (rows, columns int) { return len(s.rows), len(s.columns) }

var spareBlocks = sync.Pool{New: func() any { return new([]float64) }}

func (s subset) Rows(dst []float64, first int) {
	_, width := s.whole.Dims()
	wanted := s.rows[first:][:len(dst)/len(s.columns)]
	spare := spareBlocks.Get().(*[]float64)
	defer spareBlocks.Put(spare)
	*spare = slices.Grow((*spare)[:0], len(wanted)*width)
	block := (*spare)[:len(wanted)*width]
	for len(wanted) > 0 {
		run := 1
		for run < len(wanted) && wanted[run] == wanted[0]+run {
			run++
		}
		s.whole.Rows(block[:run*width], wanted[0])
		for r := range run {
			for k, j := range s.columns {
				dst[r*len(s.columns)+k] = block[r*width+j]
			}
		}
		wanted, dst = wanted[run:], dst[run*len(s.columns):]
	}
}

func (s subset) Transpose() Cost { return subset{s.whole.Transpose(), s.columns, s.rows} }

func costDims(cost Cost) (rows, columns int, err error) {
	if cost != nil {
		rows, columns = cost.Dims()
	}
	if rows <= 0 || columns <= 0 {
		err = &InputError{Input: "cost", Row: -1, Column: -1, Err: ErrEmpty}
	}
	return rows, columns, err
}

// openCost returns the table of a cost, stored if the budget allows.
func openCost(ctx context.Context, cost Cost, settings Settings) (*costs.Table, error) {
	if settings.fits(cost.Dims()) {
		return costs.Store(ctx, cost)
	}
	return costs.Stream(cost), nil
}

// costError reports an entry that costs.FirstInvalid found.
func costError(row, column int, value float64) error {
	cause := ErrMagnitude
	if math.IsNaN(value) || math.IsInf(value, 0) {
		cause = ErrNotFinite
	}
	return &InputError{Input: "cost", Row: row, Column: column, Err: fmt.Errorf("%g is %w", value, cause)}
}
