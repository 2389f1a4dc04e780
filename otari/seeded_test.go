package otari

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

var seeded = flag.Int("seeded", 200, "`number` of problems for each test of seeded ones")

// rowKinds each return a function that draws a row of one side, 0 or 1.
var rowKinds = []struct {
	name string
	new  func(r *rand.Rand, dim int) func(row []float64, side float64)
}{
	{"binary", func(r *rand.Rand, _ int) func([]float64, float64) {
		chance := 0.1 + 0.5*r.Float64()
		return eachCell(func(side float64) float64 { return math.Floor(r.Float64() + chance + 0.2*side) })
	}},
	{"counts", func(r *rand.Rand, _ int) func([]float64, float64) {
		return eachCell(func(side float64) float64 { return math.Floor((1 + side) * r.ExpFloat64()) })
	}},
	{"one-hot", func(r *rand.Rand, dim int) func([]float64, float64) {
		return func(row []float64, side float64) { row[int(float64(dim)*math.Pow(r.Float64(), 1+side))] = 1 }
	}},
	{"duplicated", func(r *rand.Rand, dim int) func([]float64, float64) {
		few := fixture.Points(fixture.Gaussian, r.Uint64(), 2+r.IntN(20), dim)
		return func(row []float64, _ float64) { copy(row, few.RawRowView(r.IntN(few.RawMatrix().Rows))) }
	}},
	{"continuous", func(r *rand.Rand, _ int) func([]float64, float64) {
		return eachCell(func(side float64) float64 { return r.NormFloat64()*(1+0.2*side) + side })
	}},
	{"mixed", func(r *rand.Rand, _ int) func([]float64, float64) {
		return func(row []float64, side float64) {
			eachCell(func(float64) float64 { return float64(r.IntN(2)) })(row, side)
			row[0] = 0.1 * r.NormFloat64()
		}
	}},
	{"clusters", func(r *rand.Rand, dim int) func([]float64, float64) {
		centers, apart := fixture.Points(fixture.Gaussian, r.Uint64(), 2+r.IntN(19), dim), math.Pow(10, 3*r.Float64())
		return func(row []float64, side float64) {
			for k, center := range centers.RawRowView(r.IntN(centers.RawMatrix().Rows)) {
				row[k] = (apart*center+r.NormFloat64())*(1+0.2*side) + side
			}
		}
	}},
	{"outliers", func(r *rand.Rand, dim int) func([]float64, float64) {
		code, power := []float64{-9999, 1e6, 0, 0}[r.IntN(4)], r.IntN(2)
		return func(row []float64, side float64) {
			eachCell(func(float64) float64 { return r.NormFloat64()*(1+0.2*side) + side })(row, side)
			switch {
			case code != 0 && r.IntN(50) == 0:
				row[r.IntN(dim)] = code
			case code == 0 && power == 0:
				row[0] = math.Exp(2 * row[0])
			case code == 0:
				floats.Scale(1/math.Sqrt(r.ExpFloat64()), row) // Student's t with 2 degrees of freedom
			}
		}
	}},
}

func eachCell(draw func(side float64) float64) func([]float64, float64) {
	return func(row []float64, side float64) {
		for k := range row {
			row[k] = draw(side)
		}
	}
}

// seededInstance returns a problem of 2 to 300 rows a side, and what it is like.
func seededInstance(seed int) (in instance, description string) {
	r := rand.New(rand.NewPCG(uint64(seed), 15))
	kind, dim := rowKinds[r.IntN(len(rowKinds))], 1+r.IntN(8)
	draw, span := kind.new(r, dim), []float64{1, 1, 1, 10, 1e3, 1e6}[r.IntN(6)]
	side := func(side float64) (points *mat.Dense, weights []float64) {
		points = mat.NewDense(2+int(299*math.Pow(r.Float64(), 1.5)), dim, nil)
		for i := range points.RawMatrix().Rows {
			draw(points.RawRowView(i), side)
			weights = append(weights, math.Pow(span, r.Float64()))
		}
		return points, weights
	}
	x, a := side(0)
	y, b := side(1)
	in = instance{cost: fixture.SquaredDistances(x, y), a: a, b: b, settings: variants()[r.IntN(8)]}
	classTerm := []float64{0, 0, 0, 1, 30, 1e4}[r.IntN(6)]
	in.cost.Apply(func(i, j int, c float64) float64 {
		if j%2 == 0 && i%3 != j%3 {
			return c + classTerm
		}
		return c
	}, in.cost)
	least := func(other []float64) float64 {
		most := perplexity(in.settings.Regularizer, other)
		return max(1, min(most, []float64{1, 1.05, 2, 3, 10, 30, math.Pow(most, r.Float64()), math.Pow(most, r.Float64()), most / 2, 0.98 * most}[r.IntN(10)]))
	}
	if in.settings.Constraint != Target {
		in.settings.Perplexity = least(b)
	}
	if in.settings.Constraint == Target || in.settings.Constraint == Both {
		in.settings.TargetPerplexity = least(a)
	}
	return in, fmt.Sprintf("%s %d×%d×%d %s ξ=%.3g,%.3g weights=%g classes=%g", kind.name, len(a), len(b), dim,
		variantName(in.settings), in.settings.Perplexity, in.settings.TargetPerplexity, span, classTerm)
}

// checkOptimal checks a plan at the default tolerance against a bound of the test's own.
func (in instance) checkOptimal(t *testing.T) {
	t.Helper()
	plan, dense := in.solve(t)
	if in.checkFeasible(t, plan, dense); plan.independent {
		return
	}
	// An error in a point's mass moves the cost by that times its potential.
	size := plan.Cost()
	for _, s := range []side{plan.source, plan.target} {
		potentials := floats.AddTo(make([]float64, len(s.weights)), s.duals.Coarse, s.duals.Fine)
		mean := floats.Dot(potentials, s.weights)
		for k, weight := range s.weights {
			size += weight * (math.Abs(potentials[k]-mean) + s.duals.Smoothing[k]*weight)
			if plan.settings.Regularizer == Entropic {
				size += weight * s.duals.Smoothing[k]
			}
		}
	}
	if gap := plan.Cost() - in.lowerBound(plan); !(math.Abs(gap) <= 2*plan.settings.Tolerance*size+1e-12*mat.Max(in.cost)) {
		t.Errorf("duality gap %g at cost %g", gap, plan.Cost())
	}
}

// eachSeed checks the problem of each seed.
func eachSeed(t *testing.T, draw func(seed int) (in instance, description string), check func(instance, *testing.T)) {
	count := *seeded
	if testing.Short() {
		count /= 10
	}
	for seed := range count {
		in, description := draw(seed)
		t.Run(fmt.Sprint(seed, " ", description), func(t *testing.T) {
			t.Parallel()
			check(in, t)
		})
	}
}

func TestSeededProblems(t *testing.T) { eachSeed(t, seededInstance, instance.checkOptimal) }
