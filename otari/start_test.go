package otari

import (
	"math"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestAStartSavesIterationsAndKeepsTheResult(t *testing.T) {
	for name, c := range map[string]struct {
		points   int
		settings Settings
		saves    bool
	}{
		"small":           {200, Settings{Perplexity: 6}, true},
		"over the budget": {2500, Settings{Perplexity: 6, MemoryBudget: 1}, false},
	} {
		if testing.Short() && !c.saves {
			continue
		}
		problem := Problem{Cost: MatrixCost(fixture.SquaredDistances(fixture.Points(fixture.Gaussian, 1, c.points, 3), fixture.Points(fixture.Gaussian, 2, c.points, 3)))}
		cold, err := Solve(t.Context(), problem, c.settings)
		fixture.Check(t, err)
		problem.Start = cold
		warm, err := Solve(t.Context(), problem, c.settings)
		fixture.Check(t, err)
		if !(math.Abs(warm.Cost()/cold.Cost()-1) < 1e-4) || c.saves && warm.Iterations() >= cold.Iterations() {
			t.Errorf("%s: the cost is %g after %d iterations, and %g after %d without a start", name, warm.Cost(), warm.Iterations(), cold.Cost(), cold.Iterations())
		}
	}
}
