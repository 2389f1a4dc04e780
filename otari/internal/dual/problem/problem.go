// Package problem says what the dual solver is to solve. Package dual defines the terms.
//
// A [Problem] does not change once it is made. [Variables] are a point of its dual, and a [Center]
// sums up its costs.
package problem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Problem is a transport problem with positive weights that sum to 1 on each
// side, and perplexities below their maxima. Its methods need one that [New] has returned.
type Problem struct {
	Costs, Transposed         *costs.Table
	RowWeights, ColumnWeights []float64
	Penalty                   row.Penalty

	// RowPerplexities is required. ColumnPerplexities is nil for no constraint.
	RowPerplexities, ColumnPerplexities []float64
	// Global constrains only the sum of the rows' penalties. That one constraint is dealt out among
	// the columns, which share its multiplier.
	Global bool

	// A relaxed side pays Rho·KL(masses ‖ weights) in place of keeping its weights. That
	// needs a problem that constrains each row and no column.
	RelaxRows, RelaxColumns bool
	Rho                     float64

	// New derives the rest.
	RowLimits         []row.Limit
	ColumnLimits      []row.Limit // nil if the columns' multipliers are always zero
	TotalLimit        row.Limit   // the sum of RowLimits
	LeastColumnWeight float64
	// RowNeighbors and ColumnNeighbors are the mean perplexities, for sizing samples and steps.
	RowNeighbors, ColumnNeighbors float64
}

// New returns the problem with its derived fields set.
func New(p Problem) *Problem {
	p.LeastColumnWeight = slices.Min(p.ColumnWeights)
	p.RowNeighbors = floats.Sum(p.RowPerplexities) / float64(len(p.RowWeights))
	p.ColumnNeighbors = floats.Sum(p.ColumnPerplexities) / float64(len(p.ColumnWeights))
	p.RowLimits, p.ColumnLimits, p.TotalLimit = nil, nil, row.Limit{}
	for i, weight := range p.RowWeights {
		limit := row.NewLimit(p.Penalty, weight, p.RowPerplexities[i])
		p.RowLimits = append(p.RowLimits, limit)
		p.TotalLimit.Bound += limit.Bound
		p.TotalLimit.Unit += limit.Unit
	}
	for j, weight := range p.ColumnWeights {
		if p.Global {
			p.ColumnLimits = append(p.ColumnLimits, row.Limit{Bound: weight * p.TotalLimit.Bound, Unit: weight * p.TotalLimit.Unit})
		} else if p.ColumnPerplexities != nil {
			p.ColumnLimits = append(p.ColumnLimits, row.NewLimit(p.Penalty, weight, p.ColumnPerplexities[j]))
		}
	}
	return &p
}

// Row returns what row i must satisfy, to a tolerance.
func (p *Problem) Row(i int, tolerance float64) row.Problem {
	return row.Problem{Weight: p.RowWeights[i], Constrained: !p.Global, Limit: p.RowLimits[i], Tolerance: tolerance}
}

// Relaxed reports whether either side is.
func (p *Problem) Relaxed() bool { return p.RelaxRows || p.RelaxColumns }

// Neighbors returns the larger of the two sides' mean perplexities.
func (p *Problem) Neighbors() float64 { return max(p.RowNeighbors, p.ColumnNeighbors) }

// EntryWidth returns the width of an entry of a point that has the given mass.
func (p *Problem) EntryWidth(mass float64) float64 { return p.Penalty.Width(mass / p.Neighbors()) }

// Negligible returns a mass so small that, in rows of the given weight, all entries below it together move no
// marginal by more than the given part.
func (p *Problem) Negligible(weight, part float64) float64 {
	return part * min(weight/float64(p.Costs.Columns), p.LeastColumnWeight/float64(p.Costs.Rows))
}

// Delicacy returns by what factor, from 1 up, a relaxed row i needs more precision than another. An error in its
// shares moves its price by that times its ε, and its mass goes by the price over ρ.
func (p *Problem) Delicacy(at Variables, i int) float64 {
	if !p.RelaxRows {
		return 1
	}
	return max((at.Rows.Smoothing[i]+at.Columns.Floor)*p.EntryWidth(p.RowWeights[i])/at.Rho, 1)
}

// Variables are those of the dual.
type Variables struct {
	Rows, Columns row.Side
	// Grid is the spacing of the coarse potentials, or zero if it is not known.
	Grid float64
	// Rho stands for the problem's while that is approached from above.
	Rho float64
	// Masses, unless nil, are those of relaxed rows. Otherwise they follow from the potentials.
	Masses []float64
}

// NewVariables returns variables that are all zero.
func (p *Problem) NewVariables() Variables {
	return Variables{Rows: row.NewSide(p.Costs.Rows), Columns: row.NewSide(p.Costs.Columns), Rho: p.Rho}
}

// Clone returns a deep copy.
func (v Variables) Clone() Variables {
	v.Rows, v.Columns = v.Rows.Clone(), v.Columns.Clone()
	return v
}

// Absorb moves what it can of each potential into its coarse part.
func (v *Variables) Absorb() { v.Grid = row.Absorb(v.Rows, v.Columns) }

// TypicalEpsilon returns the median row's ε towards a column at the floor.
func (v Variables) TypicalEpsilon() float64 { return rows.Median(v.Rows.Smoothing) + v.Columns.Floor }

// SetFloor moves the floor, and leaves the multipliers as they are.
func (v *Variables) SetFloor(floor float64) {
	for j, smoothing := range v.Columns.Smoothing {
		v.Columns.Smoothing[j] = floor + (smoothing - v.Columns.Floor)
	}
	v.Columns.Floor = floor
}
