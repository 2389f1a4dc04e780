// Package sweep evaluates the dual. Package dual defines the terms.
//
// A [Sweeper] solves every row exactly for the columns of a [State], which is the c-transform. On the way it
// sums the plan by column and samples the Hessian. The state then gives its residuals, its gradient and its duality gap.
package sweep

import (
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// State is a set of dual variables and the sums that the last sweep found for them.
type State struct {
	problem.Variables
	RowSums    []RowSums
	ColumnSums []kernel.Totals
	// ColumnSpreads are as in a block of the Hessian, or nil.
	ColumnSpreads []float64
	// These are the masses that the points should have. The rows' are nil unless they are relaxed.
	RowMasses, ColumnMasses []float64
	// Residuals are the largest errors, and Typical is the root mean square of those in the columns.
	Residuals Residuals
	Typical   float64
	// Swept is false until the first sweep. Final tells whether the last one was.
	Swept, Final bool

	problem     *problem.Problem
	imprecision float64 // of a marginal, relatively, from skipped entries or rounding
}

// RowSums are sums over the entries of a row, at its weight.
type RowSums struct {
	Mass, Penalty, Conjugate float64
	Cost                     float64 // ΣPC; only a final sweep sets it
	TypicalCost              float64 // size of the cost of an entry that counts
}

// NewState returns the state of some variables, which it keeps, before a sweep.
func NewState(p *problem.Problem, v problem.Variables) *State {
	return &State{Variables: v, problem: p, RowSums: make([]RowSums, p.Costs.Rows), ColumnSums: make([]kernel.Totals, p.Costs.Columns)}
}

// Ratio returns that of row i's mass to its weight.
func (at *State) Ratio(i int) float64 {
	if at.RowMasses == nil {
		return 1
	}
	return max(at.RowMasses[i]/at.problem.RowWeights[i], row.LeastRatio)
}
