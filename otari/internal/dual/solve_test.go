package dual

import (
	"math"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Every start, and the fallback, end at one optimum. Each begins from the center of a sample.
func TestEveryStartEndsAtTheOptimum(t *testing.T) {
	const n = tuning.LeastCoarse
	p := dualtest.Line{X: fixture.Points(fixture.Gaussian, 1, 1, n).RawRowView(0), Y: dualtest.Steps(n, 1.0/n)}.Problem(row.Entropic{}, 100)
	center, err := problem.SampleCenter(t.Context(), p.Costs, p.RowWeights)
	fixture.Check(t, err)
	settings, want := Settings{Tolerance: 1e-4, MaxIterations: 200}, 0.0
	for k, from := range []start{multiscaleStart, gentleStart, warmStart} {
		a, result, err := newSolver(p, center, settings).ascend(t.Context(), []start{from}, math.MaxInt, nil)
		fixture.Check(t, err)
		if k == 0 {
			settings.Start, want = &a.at.Variables, a.at.Cost()
		}
		if result != converged || !(math.Abs(a.at.Cost()/want-1) < 1e-4) {
			t.Errorf("start %d: outcome %d at the cost %g, not %g", k, result, a.at.Cost(), want)
		}
	}
}

// The interior-point method starts from the means of all the costs.
func TestFallbackCompletesASampledCenter(t *testing.T) {
	x := fixture.Points(fixture.Gaussian, 1, 1, 230).RawRowView(0)
	p := dualtest.Line{X: x, Y: x}.Problem(row.Entropic{}, 3)
	center, err := problem.SampleCenter(t.Context(), p.Costs, p.RowWeights)
	fixture.Check(t, err)
	if method, err := newSolver(p, center, Settings{Tolerance: 1e-4, MaxIterations: 100}).startInterior(t.Context(), interiorTries[0]); method == nil || err != nil {
		t.Errorf("got no start, and the error %v", err)
	}
}

func TestScheduleLearnsFromEachFall(t *testing.T) {
	s, easy, wild := newSchedule(nil), &sweep.State{Typical: 0.001}, &sweep.State{Typical: 5}
	first := s.ratio(1e9)
	if !s.accept(easy, first, 1) || s.ratio(1e9) >= first {
		t.Errorf("after an easy fall by %g comes one by %g", first, s.ratio(1e9))
	}
	if s.ratio(1.1) < first {
		t.Errorf("a floor that is nearly low enough falls by %g", s.ratio(1.1))
	}
	if s.accept(wild, first, 1) || !s.accept(easy, 0.4, 2) || s.ratio(1e9) != 0.4 {
		t.Errorf("after a second try by 0.4 comes a fall by %g", s.ratio(1e9))
	}
}

func TestRegionDampsAStepUntilItFits(t *testing.T) {
	r := newRegion()
	move, err := r.step(1, false, func(damping float64) (step, error) { return step{length: 1 / damping}, nil })
	if err != nil || !move.limited || move.length > r.radius || move.length < r.radius/tuning.DampingRise {
		t.Errorf("got %+v and %v within %g", move, err, r.radius)
	}
}
