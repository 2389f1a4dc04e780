// Package dual solves regularized transport by Newton's method on its dual.
// docs/method.md derives what is here.
//
// A plan has entries P = φ(u) at level u = (f + g − C)/ε, where f and g are the
// potentials of the row and the column, and ε is the sum of their smoothings.
// A row's smoothing is its multiplier γ; a column's is its multiplier δ plus
// the floor σ. The curvature of an entry is w = φ′(u)/ε.
//
// A sweep solves every row exactly for the present columns. What remains is a
// concave function of the columns alone, which damped Newton steps maximize
// while σ is lowered.
package dual

import (
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
)

// Problem is a transport problem with positive weights that sum to 1 on each
// side, and perplexities below their maxima.
type Problem struct {
	Costs, Transposed *costs.Table
	// Tiling, unless zero, lets sweeps skip negligible entries. The Costs must then be Tiled.
	Tiling                    Tiling
	RowWeights, ColumnWeights []float64
	Penalty                   Penalty

	// RowPerplexities is required. ColumnPerplexities is nil for no constraint.
	RowPerplexities, ColumnPerplexities []float64
	// Global constrains only the sum of the rows' penalties.
	Global bool

	// RelaxRows and RelaxColumns, unless 0, are the ρ at which a side's masses may depart
	// from its weights. They need a problem that constrains each row and no column.
	RelaxRows, RelaxColumns float64

	// StartRows and StartColumns, unless empty, solve a similar problem.
	StartRows, StartColumns Side

	Tolerance     float64
	MaxIterations int
	// Progress, if not nil, is called after each iteration.
	Progress func(iteration int, residual float64)
}

// neighbors returns the mean perplexities, for sizing samples and steps.
func (p Problem) neighbors() (rows, columns float64) {
	return floats.Sum(p.RowPerplexities) / float64(p.Costs.Rows), floats.Sum(p.ColumnPerplexities) / float64(p.Costs.Columns)
}

// Residuals are the largest relative errors in the conditions of optimality.
type Residuals struct {
	Marginal   float64 // of a row's or column's mass
	Perplexity float64 // shortfall of a constrained perplexity
	Slackness  float64 // surplus of a perplexity whose multiplier is positive
}

// Max returns the largest residual.
func (r Residuals) Max() float64 { return max(r.Marginal, r.Perplexity, r.Slackness) }

// addConstraint takes in a constraint whose perplexity is ratio times its bound.
func (r *Residuals) addConstraint(ratio float64, binding bool) {
	r.Perplexity = max(r.Perplexity, 1-ratio)
	if binding {
		r.Slackness = max(r.Slackness, ratio-1)
	}
}

// Solution holds dual variables and what their plan measures.
type Solution struct {
	Rows, Columns Side

	Converged  bool
	Iterations int
	Residuals  Residuals
	Cost, Gap  float64

	RowPerplexities, ColumnPerplexities []float64
	// Tiles lists, for each block of a Tiling, the tiles outside of which its entries are negligible.
	Tiles [][]int32
	// These are nil for a side that is not relaxed.
	RowMasses, ColumnMasses []float64
}
