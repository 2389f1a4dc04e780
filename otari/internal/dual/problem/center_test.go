package problem_test

import (
	"math"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// The interaction of (x − y)² is −2(x − x̄)(y − ȳ).
func TestASampledCenterIsCompleted(t *testing.T) {
	p := dualtest.Line{X: dualtest.Steps(11, 1), Y: dualtest.Steps(201, 1)}.Problem(row.Entropic{}, 3)
	center, err := problem.SampleCenter(t.Context(), p.Costs, p.RowWeights)
	fixture.Check(t, err)
	fixture.Check(t, center.Complete(t.Context(), p))
	if mean := 95*95 + (11*11-1+201*201-1)/12.0; math.Abs(center.Spread-2*5*100) > 1e-8 || math.Abs(center.Mean-mean) > 1e-8 || len(center.ColumnMeans) != 201 {
		t.Errorf("got the spread %g and the mean %g", center.Spread, center.Mean)
	}
}
