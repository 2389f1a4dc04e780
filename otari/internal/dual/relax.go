package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
)

// suppliedFreely reports whether rows are relaxed and columns are not. A remote column must then draw its whole mass
// from a few rows, whose masses are exponential in its potential. An error of a few ρ in that floods it.
func suppliedFreely(p *problem.Problem) bool { return p.RelaxRows && !p.RelaxColumns }

// supply changes the gradient of such a problem for a step to a lower ρ, or to the same for 0. A flooded column is to
// lose the logarithm of its excess, of which a linear step would take off only 1.
func (m *model) supply(at *sweep.State, gradient []pair, rho float64) {
	for j, sums := range at.ColumnSums {
		if wanted := at.ColumnMasses[j]; sums.Mass > wanted {
			gradient[j].Potential = sums.Mass * math.Log(wanted/sums.Mass)
		}
	}
	if rho > 0 {
		m.system.LowerRho(gradient, rho/at.Rho, func(i int) float64 { return at.Rho * math.Log(at.Ratio(i)) })
	}
}

// center takes out of a move what all columns share. The rows' masses sum to 1 whatever that is.
func (m *model) center(moves []pair) {
	shared := 0.0
	for j, own := range moves {
		shared += m.problem.ColumnWeights[j] * own.Potential
	}
	for j := range moves {
		moves[j].Potential -= shared
	}
}

// lowerRho gives ρ a lower value. If rows supply freely, it follows the tangent to the path, which keeps their masses.
func (a *ascent) lowerRho(ctx context.Context, corrector step, rho, tolerance float64) error {
	if !suppliedFreely(a.problem) {
		a.at.Rho = rho
		a.enterFloor()
		return a.look(ctx, a.at, tolerance, false)
	}
	move, err := a.model.direction(ctx, a.at, request{
		floor: a.at.Columns.Floor, rho: rho, damping: a.region.damping, accuracy: a.accuracy() * rho / a.at.Rho,
		guess: corrector.columns,
	})
	if err == nil {
		err = a.model.predictRows(ctx, &move)
	}
	if err != nil {
		return err
	}
	a.at.Rho = rho
	a.enterFloor()
	err = a.try(ctx, move, 1, tolerance, false)
	a.at, a.trial = a.trial, a.at
	return err
}
