package otari

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

func fromRows(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func TestSmallReference(t *testing.T) {
	text, err := os.ReadFile(fixture.Shared(t, "reference/small.json"))
	fixture.Check(t, err)
	var problems []struct {
		Name           string
		Source, Target [][]float64
		A, B           []float64
		Cases          []struct {
			Regularizer      Regularizer
			Constraint       Constraint
			SourcePerplexity float64 `json:"source_perplexity"`
			TargetPerplexity float64 `json:"target_perplexity"`
			Cost             float64
			Plan             [][]float64
		}
	}
	fixture.Check(t, json.Unmarshal(text, &problems))
	checked := 0
	for _, p := range problems {
		for k, c := range p.Cases {
			checked++
			t.Run(fmt.Sprintf("%s/%d", p.Name, k), func(t *testing.T) {
				settings := Settings{Regularizer: c.Regularizer, Constraint: c.Constraint, Perplexity: c.SourcePerplexity, TargetPerplexity: c.TargetPerplexity, Tolerance: 1e-7}
				accuracy := 1e-5
				if c.Regularizer == None {
					accuracy = 1e-9
				}
				plan, dense := instance{fixture.SquaredDistances(fromRows(p.Source), fromRows(p.Target)), p.A, p.B, settings}.solve(t)
				if !(math.Abs(plan.Cost()/c.Cost-1) <= accuracy) {
					t.Errorf("cost %.9g, want %.9g", plan.Cost(), c.Cost)
				}
				if c.Plan != nil && !(fixture.MaxDifference(dense, fromRows(c.Plan)) <= 1e-5) {
					t.Errorf("the plan is off by %g", fixture.MaxDifference(dense, fromRows(c.Plan)))
				}
			})
		}
	}
	if checked != 39 {
		t.Errorf("checked %d cases, want 39", checked)
	}
}
