package otari

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Relaxation says whose masses may depart from their weights. Such a side adds
// RelaxCost·KL(masses ‖ weights) to the cost, so a point that is dear to reach keeps little mass.
// The plan still sums to 1, and each constrained point still spreads what mass it has over
// the perplexity.
type Relaxation int

const (
	// Balanced gives every point its weight.
	Balanced Relaxation = iota
	// RelaxSource lets the plan leave source points behind.
	RelaxSource
	// RelaxTarget lets it pass over target points.
	RelaxTarget
	// RelaxBoth does both.
	RelaxBoth
)

var relaxations = names.Set{Kind: "relaxation", Names: []string{"none", "source", "target", "both"}}

func (r Relaxation) String() string { return relaxations.String(int(r)) }

// MarshalText returns the name that String does.
func (r Relaxation) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the name that String returns.
func (r *Relaxation) UnmarshalText(text []byte) error { return names.Parse(relaxations, r, text) }

// transposed returns the relaxation with source and target swapped.
func (r Relaxation) transposed() Relaxation {
	return []Relaxation{Balanced, RelaxTarget, RelaxSource, RelaxBoth}[r]
}

func (s Settings) checkRelaxation() error {
	switch {
	case !relaxations.Has(int(s.Relax)):
		return fmt.Errorf("%w: unknown %v", ErrSettings, s.Relax)
	case s.Relax == Balanced && s.RelaxCost != 0:
		return fmt.Errorf("%w: a cost of relaxing needs a side to relax", ErrSettings)
	case s.Relax == Balanced:
		return nil
	case !(s.RelaxCost == 0 || s.RelaxCost >= 1e-200 && s.RelaxCost <= 1e200):
		return &RangeError{Setting: "cost of relaxing", Value: s.RelaxCost, Min: 1e-200, Max: 1e200}
	case s.Method != Dual || s.Regularizer != Entropic && s.Regularizer != Quadratic:
		return fmt.Errorf("%w: only the dual method can relax, with the entropic or quadratic regularizer", ErrSettings)
	case s.Constraint != Source && s.Constraint != Target:
		return fmt.Errorf("%w: relaxing needs the constraint source or target; under %v a point's bound would depend on the masses of others", ErrSettings, s.Constraint)
	}
	return nil
}

// relax relaxes the solver's problem, which may be the transposed one. It sets the default cost.
func (p *Plan) relax(posed *problem.Problem, transposed bool) {
	s, sides := &p.settings, p.settings.Relax
	if s.RelaxCost == 0 {
		s.RelaxCost = typicalCost(posed.Costs)
	}
	if transposed {
		sides = sides.transposed()
	}
	posed.RelaxRows, posed.RelaxColumns = sides == RelaxSource || sides == RelaxBoth, sides == RelaxTarget || sides == RelaxBoth
	posed.Rho = s.RelaxCost
}

// typicalCost returns the median of a sample of the costs, less their least if that is negative.
// Outliers do not move it. Where it would be 0, it is their mean, or else 1.
func typicalCost(table *costs.Table) float64 {
	const enough = 200
	chosenRows, chosenColumns := rows.Sample(table.Rows, enough), rows.Sample(table.Columns, enough)
	sample := make([]float64, len(chosenRows)*len(chosenColumns))
	table.Select(chosenRows, chosenColumns).Rows(sample, 0)
	slices.Sort(sample)
	floats.AddConst(-min(sample[0], 0), sample)
	for _, cost := range []float64{sample[len(sample)/2], rows.Sum(sample) / float64(len(sample))} {
		if cost > 0 {
			return math.Max(cost, 1e-200)
		}
	}
	return 1
}

// SourceMasses returns each source point's share of the plan's mass. Unless the source is
// relaxed, that is its share of the weights.
func (p *Plan) SourceMasses() []float64 { return p.source.allMasses() }

// TargetMasses is like SourceMasses, for the target points.
func (p *Plan) TargetMasses() []float64 { return p.target.allMasses() }

func (s *side) allMasses() []float64 {
	if s.masses == nil {
		return s.expand(make([]float64, s.size), s.weights)
	}
	return s.expand(make([]float64, s.size), s.masses)
}

// entryDuals returns the side's variables that give the plan's entries. Those of a relaxed and
// constrained side are kept as they were solved, at its weights.
func (p *Plan) entryDuals(s, other *side) row.Side {
	if s.masses == nil || s.least == nil {
		return s.duals
	}
	return s.duals.Scaled(p.settings.penalty(), s.weights, s.masses, other.duals.Floor)
}

// newExtension returns the rule for source points, fitted or new, against the target's entryDuals.
func (p *Plan) newExtension(columns row.Side) *row.Extension {
	e := row.NewExtension(p.settings.penalty(), p.source.duals, columns, p.settings.Tolerance)
	if p.source.masses != nil && p.source.least == nil {
		e.Relax(p.source.duals, p.source.weights, p.settings.RelaxCost)
	}
	return e
}
