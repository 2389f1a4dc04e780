package otari_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
)

// The last source point is an outlier. A global constraint leaves it with one
// neighbor; the pointwise constraint gives it two, like the others.
func ExampleSolve() {
	source, target := []float64{0, 1, 2, 30}, []float64{0, 1, 2, 3}
	cost := mat.NewDense(4, 4, nil)
	cost.Apply(func(i, j int, _ float64) float64 { return (source[i] - target[j]) * (source[i] - target[j]) }, cost)

	for _, constraint := range []otari.Constraint{otari.Global, otari.Source} {
		plan, err := otari.Solve(context.Background(),
			otari.Problem{Cost: otari.MatrixCost(cost)},
			otari.Settings{Constraint: constraint, Perplexity: 2})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: perplexities %.1f\n", constraint, plan.SourcePerplexities())
	}
	// Output:
	// global: perplexities [2.3 3.0 2.3 1.0]
	// source: perplexities [2.0 2.0 2.0 2.0]
}

// threeHalves is the penalty ψ(p) = p^1.5. Its plans are sparse, like quadratic
// ones, but fall to zero smoothly.
type threeHalves struct{}

func (threeHalves) Value(p float64) float64      { return p * math.Sqrt(p) }
func (threeHalves) Derivative(p float64) float64 { return 1.5 * math.Sqrt(p) }
func (threeHalves) Inverse(u float64) float64    { return u * u / 2.25 }

func ExamplePenalty() {
	cost := mat.NewDense(5, 5, nil)
	cost.Apply(func(i, j int, _ float64) float64 { return float64((i - j) * (i - j)) }, cost)

	plan, err := otari.Solve(context.Background(),
		otari.Problem{Cost: otari.MatrixCost(cost)},
		otari.Settings{Penalty: threeHalves{}, Perplexity: 2.5})
	if err != nil {
		log.Fatal(err)
	}
	neighbors, _ := plan.SparseRow(2)
	fmt.Printf("perplexities %.1f; point 2 goes to %v\n", plan.SourcePerplexities(), neighbors)
	// Output: perplexities [2.5 2.5 2.6 2.5 2.5]; point 2 goes to [1 2 3]
}
