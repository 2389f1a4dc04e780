package otari

import (
	"context"
	"errors"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// These are large enough to start from a sketch. Iterations stand in for time.
func TestClustersAndOutliersCostFewIterations(t *testing.T) {
	fixture.Slow(t)
	all := variants()
	for k, shape := range []fixture.Pair{
		fixture.FarCell(1e6), fixture.LogNormal, fixture.Student, fixture.Clusters(5),
		fixture.Clusters(20), fixture.FarCell(-9999), fixture.OneCloud, fixture.Clusters(100),
	} {
		in := instance{cost: fixture.SquaredDistances(shape.Draw(1, 3000)), settings: all[k]}
		plan, dense := in.solve(t)
		in.checkFeasible(t, plan, dense)
		if plan.Iterations() > 40 {
			t.Errorf("%s, %s: %d iterations", shape.Name, variantName(all[k]), plan.Iterations())
		}
	}
}

func TestSketchStreamsAndStops(t *testing.T) {
	fixture.Slow(t)
	problem := Problem{Cost: MatrixCost(fixture.SquaredDistances(fixture.Clusters(20).Draw(2, 3000)))}
	stored, err := Solve(t.Context(), problem, Settings{})
	fixture.Check(t, err)
	streamed, err := Solve(t.Context(), problem, Settings{MemoryBudget: 1})
	if fixture.Check(t, err); streamed.Cost() != stored.Cost() {
		t.Errorf("cost %v when streamed, and %v when stored", streamed.Cost(), stored.Cost())
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Solve(ctx, problem, Settings{Progress: func(Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}
