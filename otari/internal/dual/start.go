package dual

import (
	"context"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// A start returns an ascent that is worth pursuing, or nil if it has none for the problem. The watcher may be nil.
type start func(ctx context.Context, s *solver, watch watcher) (*ascent, error)

// ascend runs Newton's method from the first of some starts that it has. The last must never fail.
func (s *solver) ascend(ctx context.Context, starts []start, patience int, watch watcher) (*ascent, outcome, error) {
	newton, err := starts[0](ctx, s, watch)
	if err != nil {
		return nil, exhausted, err
	}
	if newton == nil {
		return s.ascend(ctx, starts[1:], patience, watch)
	}
	result, err := newton.run(ctx, patience)
	return newton, result, err
}

// warmStart starts from the solution of a similar problem, and is worth pursuing only if it gets to the end at once.
// It moves part of the typical smoothing into the floor, to soften the rows whose constraints turn slack.
func warmStart(ctx context.Context, s *solver, watch watcher) (*ascent, error) {
	if s.settings.Start == nil {
		return nil, nil
	}
	at := s.settings.Start.Clone()
	at.Rho = s.problem.Rho
	rise := rows.Median(at.Rows.Smoothing) / tuning.WarmFloor
	for i, smoothing := range at.Rows.Smoothing {
		at.Rows.Smoothing[i] = max(smoothing-rise, 0)
	}
	for j := range at.Columns.Smoothing {
		at.Columns.Smoothing[j] += rise
	}
	at.Columns.Floor += rise
	newton, err := s.begin(ctx, at, watch)
	if err == nil && !(newton.at.Typical > tuning.WarmResidual) {
		if result, err := newton.run(ctx, tuning.WarmPatience); result == converged || err != nil {
			return newton, err
		}
	}
	s.sweeper.Sampler = hessian.NewSampler(s.problem)
	return nil, err
}

// boldStart is gentleStart at a lower floor.
func boldStart(ctx context.Context, s *solver, watch watcher) (*ascent, error) {
	newton, err := s.beginAtMeans(ctx, tuning.BoldLevels, watch)
	if err != nil || newton.at.Typical > tuning.BoldResidual {
		return nil, err
	}
	return newton, nil
}

// gentleStart starts from the means of the costs, at a floor so high that they are close to its optimum.
func gentleStart(ctx context.Context, s *solver, watch watcher) (*ascent, error) {
	return s.beginAtMeans(ctx, tuning.GentleLevels, watch)
}

// beginAtMeans begins under a floor that puts the cheapest entry the given number of widths above the mean.
func (s *solver) beginAtMeans(ctx context.Context, levels float64, watch watcher) (*ascent, error) {
	p, center := s.problem, s.center
	if err := center.Complete(ctx, p); err != nil {
		return nil, err
	}
	rows, columns := float64(p.Costs.Rows), float64(p.Costs.Columns)
	at, psi, typical := p.NewVariables(), p.Penalty, 1/(rows*columns)
	floor := center.Spread / (levels * psi.Width(typical))
	at.Columns.Floor, at.Rho = floor, firstRho(p, center)
	for i, weight := range p.RowWeights {
		at.Rows.Set(i, row.Point{Coarse: center.RowMeans[i], Fine: floor * psi.Level(weight/columns)})
	}
	for j, weight := range p.ColumnWeights {
		at.Columns.Set(j, row.Point{Coarse: center.ColumnMeans[j], Fine: floor * (psi.Level(weight/rows) - psi.Level(typical)), Smoothing: floor})
	}
	row.Absorb(at.Rows, at.Columns)
	return s.begin(ctx, at, watch)
}

// begin returns an ascent that has looked at its first variables.
func (s *solver) begin(ctx context.Context, v problem.Variables, watch watcher) (*ascent, error) {
	newton := s.newAscent(sweep.NewState(s.problem, v), watch)
	return newton, newton.look(ctx, newton.at, newton.firstTolerance, false)
}
