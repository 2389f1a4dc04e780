package otari

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/otari/internal/dual"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/simplex"
)

func (p *Plan) solveExact(ctx context.Context) error {
	if err := p.needMatrices("exact transport", 1); err != nil {
		return err
	}
	table, center, err := p.open(ctx, false)
	if err != nil {
		return err
	}
	guess, err := dual.Guess(ctx, table, p.source.weights, p.target.weights, center)
	if err != nil {
		return err
	}
	solution, err := simplex.Solve(ctx, simplex.Problem{
		Costs: table, RowWeights: p.source.weights, ColumnWeights: p.target.weights, Guess: guess,
		MaxIterations: p.settings.MaxIterations, Progress: p.progress,
	})
	if err != nil {
		return err
	}
	entries := solution.Entries
	p.setEntries(entries)
	p.source.duals = row.Side{Coarse: solution.RowHigh, Fine: solution.RowLow}
	p.target.duals = row.Side{Coarse: solution.ColumnHigh, Fine: solution.ColumnLow}
	p.measure(func(add func(k, l int, mass float64)) {
		for _, e := range entries {
			add(e.Row, e.Column, e.Mass)
		}
	})
	p.converged = solution.Optimal && p.residuals.Marginal <= p.settings.Tolerance
	p.iterations, p.cost, p.gap = solution.Iterations, solution.Cost, solution.Gap
	return nil
}

// setEntries makes the plan a sparse matrix, given by row.
func (p *Plan) setEntries(entries []simplex.Entry) {
	rowsOf := func(entries []simplex.Entry) func(dst []float64, k int) {
		return func(dst []float64, k int) {
			clear(dst)
			first, _ := slices.BinarySearchFunc(entries, k, func(e simplex.Entry, row int) int { return e.Row - row })
			for ; first < len(entries) && entries[first].Row == k; first++ {
				dst[entries[first].Column] = entries[first].Mass
			}
		}
	}
	p.entries, p.source.explicit, p.target.explicit = entries, rowsOf(entries), rowsOf(swapEntries(entries))
}

// swapEntries returns the entries of the transpose, by row.
func swapEntries(entries []simplex.Entry) (swapped []simplex.Entry) {
	for _, e := range entries {
		swapped = append(swapped, simplex.Entry{Row: e.Column, Column: e.Row, Mass: e.Mass})
	}
	slices.SortStableFunc(swapped, func(a, b simplex.Entry) int { return a.Row - b.Row })
	return swapped
}

// measure sets the perplexities and the marginal error from a plan's entries.
func (p *Plan) measure(entries func(add func(k, l int, mass float64))) {
	type sums struct{ mass, penalty float64 }
	psi, rows, columns := p.settings.penalty(), make([]sums, len(p.source.weights)), make([]sums, len(p.target.weights))
	entries(func(k, l int, mass float64) {
		penalty := psi.Value(mass)
		rows[k] = sums{rows[k].mass + mass, rows[k].penalty + penalty}
		columns[l] = sums{columns[l].mass + mass, columns[l].penalty + penalty}
	})
	for s, totals := range map[*side][]sums{&p.source: rows, &p.target: columns} {
		s.perplexities = make([]float64, len(totals))
		for k, total := range totals {
			p.residuals.Marginal = max(p.residuals.Marginal, math.Abs(total.mass/s.weights[k]-1))
			if total.mass > 0 {
				s.perplexities[k] = max(1, psi.Perplexity(total.mass, total.penalty))
			}
		}
	}
}
