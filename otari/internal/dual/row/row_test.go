package row

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
)

const (
	testWeight = 0.01
	testFloor  = 1e-3
)

// bisect returns where an increasing function is zero, or the nearer bound.
func bisect(f func(float64) float64, low, high float64) float64 {
	for range 100 {
		if middle := (low + high) / 2; f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// bruteForce returns the masses of a row, by bisection on its potential within one on its smoothing.
func bruteForce(psi Penalty, cost []float64, columns Side, perplexity float64) []float64 {
	masses := make([]float64, len(cost))
	bisect(func(smoothing float64) float64 {
		bisect(func(potential float64) float64 {
			for j, c := range cost {
				masses[j] = psi.Mass((potential + columns.Fine[j] - c) / (smoothing + columns.Smoothing[j]))
			}
			return floats.Sum(masses) - testWeight
		}, -1e6, 1e6)
		room := Bound(psi, testWeight, perplexity)
		for _, mass := range masses {
			room -= psi.Value(mass)
		}
		return room
	}, 0, 1e5)
	return masses
}

// eachRow visits random rows. At a perplexity of 1 their constraints are slack.
func eachRow(even bool, visit func(psi Penalty, cost []float64, columns Side, p Problem, perplexity float64, want []float64)) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, psi := range []Penalty{Entropic{}, Quadratic{}} {
		for _, perplexity := range []float64{1, 2.5, 10, 35} {
			cost, columns := make([]float64, 40), NewSide(40)
			for j := range cost {
				cost[j], columns.Fine[j], columns.Smoothing[j] = 3*r.ExpFloat64(), r.NormFloat64(), testFloor/psi.Width(testWeight)
				if !even {
					columns.Smoothing[j] *= 1 + 20*r.Float64()
				}
			}
			p := Problem{Weight: testWeight, Constrained: true, Limit: NewLimit(psi, testWeight, perplexity), Tolerance: 1e-10}
			visit(psi, cost, columns, p, perplexity, bruteForce(psi, cost, columns, perplexity))
		}
	}
}

func checkMasses(t *testing.T, psi Penalty, own Point, cost []float64, columns Side, want []float64, tolerance float64) {
	t.Helper()
	side, got := NewSide(1), make([]float64, len(cost))
	side.Set(0, own)
	Masses(got, cost, psi, side, columns, 0)
	if miss := floats.Distance(got, want, 1) / testWeight; !(miss < tolerance) {
		t.Errorf("%T: %g of the mass is misplaced", psi, miss)
	}
}

func TestSolverAgreesWithBruteForce(t *testing.T) {
	eachRow(false, func(psi Penalty, cost []float64, columns Side, p Problem, _ float64, want []float64) {
		for _, own := range []Point{{}, {Fine: -500, Smoothing: 1e3}, {Fine: 40}} {
			r := NewSolver(psi, len(cost))
			r.Load(cost, columns, 0, 1e-15)
			r.Solve(&own, p)
			checkMasses(t, psi, own, cost, columns, want, 1e-6)
		}
	})
}

func TestRowsInFloat32AgreeWithBruteForce(t *testing.T) {
	eachRow(false, func(psi Penalty, cost []float64, columns Side, p Problem, perplexity float64, want []float64) {
		var own Point
		r := NewSingle(len(cost))
		r.Open(NewUnits(psi, testWeight/perplexity, 0.1/psi.Width(testWeight)), columns)
		p.Tolerance = 3e-5
		r.Solve(&own, cost, p)
		checkMasses(t, psi, own, cost, columns, want, 2e-3)
	})
	eachRow(true, func(psi Penalty, cost []float64, columns Side, _ Problem, perplexity float64, want []float64) {
		if psi == (Entropic{}) {
			own := Point{Smoothing: 0.1}
			NewSoftmax(len(cost)).Solve(&own, cost, columns, testWeight, perplexity, 1e-5, 0x1p-20)
			checkMasses(t, psi, own, cost, columns, want, 1e-3)
		}
	})
}

// A constant in a new row's costs changes nothing, however large.
func TestExtensionAgreesWithBruteForce(t *testing.T) {
	eachRow(true, func(psi Penalty, cost []float64, columns Side, _ Problem, perplexity float64, want []float64) {
		for _, offset := range []float64{0, 1e6} {
			got, far := make([]float64, len(cost)), slices.Clone(cost)
			floats.AddConst(offset, far)
			NewExtension(psi, NewSide(1), columns, 1e-8).Shares(got, Query{Cost: far, Columns: columns, Weight: testWeight, Perplexity: perplexity})
			floats.Scale(testWeight, got)
			if miss := floats.Distance(got, want, 1) / testWeight; !(miss < 1e-5) {
				t.Errorf("%T at %g: %g of the mass is misplaced", psi, offset, miss)
			}
		}
	})
}

func TestRemainingStepSquaresTheError(t *testing.T) {
	eachRow(false, func(psi Penalty, cost []float64, columns Side, p Problem, _ float64, _ []float64) {
		var own Point
		r := NewSolver(psi, len(cost))
		r.Load(cost, columns, 0, 1e-15)
		m := r.Solve(&own, p)
		own.Fine += 1e-4 * m.Mass / m.Curvature
		step := p.RemainingStep(r.Evaluate(own), own.Smoothing > 0)
		own.Fine, own.Smoothing = own.Fine+step.Potential, own.Smoothing+step.Smoothing
		if miss := r.Evaluate(own).Mass/testWeight - 1; step == (kernel.Pair{}) || !(math.Abs(miss) < 1e-7) {
			t.Errorf("%T: the mass is off by %g", psi, miss)
		}
	})
}
