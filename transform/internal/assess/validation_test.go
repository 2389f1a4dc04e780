package assess

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/classify"
)

// disputed returns points of which the first few are believed to be of class 0 by 0.6, against the ordinary
// model. On the others both are sure of class 0.
func disputed(size, disputes int, weight float64) Judged {
	j := Judged{Believed: mat.NewDense(size, 2, nil), Shares: slices.Repeat([]float64{weight}, size), Ours: make([]int, size)}
	theirs := make([]int, size)
	for k := range size {
		j.Believed.Set(k, 0, 1)
		if k < disputes {
			j.Believed.SetRow(k, []float64{0.6, 0.4})
			theirs[k] = 1
		}
	}
	j.Theirs = [2]*mat.Dense{classify.Indicators(theirs, 2), classify.Indicators(theirs, 2)}
	return j
}

// A tenth of the target is disputed, and we are right on 80% of that: a gain of 6 points, and an accuracy of 98%.
func TestLabelsOfDoubtfulPointsDoNotFlatter(t *testing.T) {
	classes := slices.Repeat([]int{0, 0, 0, 0, 1}, 100)
	target := disputed(1000, 100, 0.001)
	without := Compare(target).Baseline
	for name, v := range map[string]Validation{
		"random":   Validate(disputed(5000, 500, 1), slices.Concat(classes, make([]int, 4500))),
		"doubtful": Validate(disputed(500, 500, 1), classes),
	} {
		target.Validation, target.Labeled = v, 0.01
		got := Compare(target).Baseline
		if math.Abs(got.Gain-6) > 0.3 || got.Margin >= without.Margin {
			t.Errorf("%s: the gain is %.1f ± %.1f, want 6 and less than ± %.1f", name, got.Gain, got.Margin, without.Margin)
		}
		if math.Abs(got.Accuracy-98) > 2 {
			t.Errorf("%s: the accuracy is %.1f, want 98", name, got.Accuracy)
		}
	}
}
