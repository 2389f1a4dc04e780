package stack

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/trust"
)

func cloud(seed uint64, gap float64, sizes ...int) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, gap)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}.Ranked()
}

// showing returns a target with only some of its labels.
func showing(target points.Set, shown []int) points.Set {
	all := target.Labels
	target.Labels = slices.Repeat([]int{-1}, len(all))
	for _, j := range shown {
		target.Labels[j] = all[j]
	}
	return target.Ranked()
}

// fit takes the ordinary model's probabilities for the inferred ones.
func fit(t *testing.T, source, target points.Set, agreement float64) (Result, *mat.Dense) {
	t.Helper()
	d := Data{Task: baseline.Task{Classes: 2}, Source: source}
	model, err := d.Train(t.Context(), source)
	fixture.Check(t, err)
	ordinary := model.Probabilities(target.Matrix)
	mixture := trust.Mixture{Trusts: []float64{0.5}, Reliability: 1, Prior: model.Shares}
	r, err := Fit(t.Context(), d, Evidence{Start: Start{target, mixture, ordinary, ordinary}, Agreement: agreement, SourceShares: model.Shares})
	fixture.Check(t, err)
	return r, ordinary
}

func TestThePriorStartsAtTheTrustAndEndsAtTheOwnModel(t *testing.T) {
	none, many := Stack{}.prior(0.8), Stack{Labels: 1e6}.prior(0.8)
	if want := []float64{0.1, 0.1, 0, 0, 0.8}; !floats.EqualApprox(none, want, 1e-12) {
		t.Errorf("without labels the weights are %v, want %v", none, want)
	}
	if want := []float64{0, 0, 0.5, 0.5, 0}; !floats.EqualApprox(many, want, 1e-3) {
		t.Errorf("with many they are %v, want %v", many, want)
	}
}

func TestWeightsFindTheMixtureThatIsCalibrated(t *testing.T) {
	const size = 1000 // of which three quarters are of class 0
	always := func(class int) *mat.Dense { return classify.Indicators(slices.Repeat([]int{class}, size), 2) }
	tr := trial{classes: slices.Repeat([]int{0, 0, 0, 1}, size/4), counts: slices.Repeat([]float64{1}, size), tables: []*mat.Dense{always(0), always(1)}}
	if got := tr.weigh([]float64{0.1, 0.9}); math.Abs(got[0]-0.75) > 0.01 {
		t.Errorf("the weights are %v, want 0.75 and 0.25", got)
	}
}

func TestHeldOutPointsAreNotLearned(t *testing.T) {
	noise := cloud(2, 0, 200, 200)
	r, _ := fit(t, cloud(1, 0, 100, 100), noise, 0.9)
	h := r.HeldOut
	if right := classify.Accuracy(classify.Likeliest(h.Probabilities), h.Classes, h.Counts) / 400; math.Abs(right-0.5) > 0.08 {
		t.Errorf("%.2f of labels that cannot be learned are right, want 0.5", right)
	}
}

func TestALabelSpreadsAsFarAsNeighborsAgree(t *testing.T) {
	target := cloud(2, 8, 50, 50)
	own := rows.Where(target.Labels, func(class int) bool { return class == 0 })
	target.Labels[own[0]] = 1
	moved := func(agreement float64) (mean float64) {
		r, _ := fit(t, cloud(1, 8, 50, 50), showing(target, own[:1]), agreement)
		for _, j := range own {
			mean += r.Inferred.At(j, 1) / 50
		}
		return mean
	}
	if apart, overlapping := moved(0.99), moved(0.1); apart < 0.5 || overlapping > 0.1 {
		t.Errorf("the cluster follows by %.2f if classes lie apart, and by %.2f if they overlap", apart, overlapping)
	}
}

func TestSelectionTellsPickedLabelsFromOtherShares(t *testing.T) {
	source := cloud(1, 2, 900, 100)
	skewed, even := cloud(2, 2, 900, 100), cloud(3, 2, 500, 500)
	first := func(class int) []int { return rows.Where(skewed.Labels, func(c int) bool { return c == class })[:30] }
	picked, _ := fit(t, source, showing(skewed, slices.Concat(first(0), first(1))), 0.5)
	if got := picked.Stack.Weights[1] / picked.Stack.Weights[0]; math.Abs(got-1.0/9) > 0.04 {
		t.Errorf("a label of the rare class weighs %.2f of another, want 1/9", got)
	}
	random, _ := fit(t, source, showing(even, rows.Sample(1000, 60)), 0.5)
	if got := random.Stack.Weights; !floats.EqualApprox(got, []float64{1, 1}, 0.1) {
		t.Errorf("random labels weigh %v, want 1", got)
	}
}

func TestAPointWithoutAShareIsMendedToo(t *testing.T) {
	target := cloud(2, 8, 50, 50)
	for j, class := range target.Labels {
		target.Labels[j] = 1 - class
	}
	r, _ := fit(t, cloud(1, 8, 50, 50), showing(target.Without([]int{1}), rows.All(100)[60:]), 0.99)
	if got := r.Inferred.At(1, target.Labels[1]); got < 0.9 {
		t.Errorf("its class has %.2f, want about 1", got)
	}
}
