package otari

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

// categories draws rows of one-hot columns, whose first levels are the commonest.
func categories(seed uint64, rows, columns int, skew float64) *mat.Dense {
	const levels = 6
	r, points := rand.New(rand.NewPCG(seed, 23)), mat.NewDense(rows, columns*levels, nil)
	for i := range rows {
		for k := range columns {
			points.Set(i, k*levels+min(int(skew*r.ExpFloat64()), levels-1), 1)
		}
	}
	return points
}

// Few columns give many equal rows, and many give few distinct costs. A cloud takes about 10 iterations.
func TestTablesOfCategoriesTakeFewIterations(t *testing.T) {
	for _, columns := range []int{4, 8, 21} {
		in := instance{cost: fixture.SquaredDistances(categories(1, 1000, columns, 0.8), categories(2, 1000, columns, 1))}
		plan, dense := in.solve(t)
		in.checkFeasible(t, plan, dense)
		if plan.Iterations() > 40 {
			t.Errorf("%d columns: %d iterations", columns, plan.Iterations())
		}
	}
}

// The large multipliers of far rows must not pass for a sign of ties.
func TestHeavyTailsCostFewMoreIterations(t *testing.T) {
	fixture.Slow(t)
	iterations := func(pair fixture.Pair) int {
		plan, err := Solve(t.Context(), instance{cost: fixture.SquaredDistances(pair.Draw(0, 4000))}.problem(), Settings{})
		fixture.Check(t, err)
		return plan.Iterations()
	}
	most := iterations(fixture.OneCloud) * 3 / 2
	for _, pair := range []fixture.Pair{fixture.FarCell(-9999), fixture.Student} {
		if got := iterations(pair); got > most {
			t.Errorf("%s: %d iterations, want at most %d, which is half again as many as a cloud's", pair.Name, got, most)
		}
	}
}
