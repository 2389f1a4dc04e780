package classify

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

func TestDiscriminantFollowsItsFormula(t *testing.T) {
	// The classes have means (0, 0) and (4, 1), and variances 2 and ½ without correlation.
	points := mat.NewDense(8, 2, []float64{2, 0, -2, 0, 0, 1, 0, -1, 6, 1, 2, 1, 4, 2, 4, 0})
	table, first, second := Indicators([]int{0, 0, 0, 0, 1, 1, 1, 1}, 2), []float64{1, 1, 1, 1, 0, 0, 0, 0}, []float64{0, 0, 0, 0, 2, 2, 2, 2}
	summary := Summarize(points, first, table).Plus(0.5, Summarize(points, second, table))
	scores := summary.Discriminant(0.5).Scores(mat.NewDense(1, 2, []float64{3, 2}))
	x, y := (2+1.25)/2, (0.5+1.25)/2 // halfway to their mean
	if got, want := scores.At(0, 1)-scores.At(0, 0), (9/x+4/y-1/x-1/y)/2; !(math.Abs(got-want) < 1e-6) {
		t.Errorf("log odds %g, want %g", got, want)
	}
}

func TestNeighborsVoteAndAgree(t *testing.T) {
	points, classes := mat.NewDense(4, 1, []float64{0, 1, 10, 12}), []int{0, 0, 1, 1}
	found, err := FindOthers(t.Context(), points, 6)
	fixture.Check(t, err)
	// The first point's neighbors count 1, then ½ and ⅓ times their weight of 2.
	if got := found.Votes(classes, []float64{1, 1, 2, 2}, 2).RawRowView(0); !floats.EqualApprox(got, []float64{3.0 / 8, 5.0 / 8}, 1e-12) {
		t.Errorf("votes %v", got)
	}
	if apart, mixed := found.Agreement(classes, 6), found.Agreement([]int{0, 1, 0, 1}, 6); apart != 1 || mixed != 0 {
		t.Errorf("agreements %g and %g", apart, mixed)
	}
	if reach, err := Reach(t.Context(), points, classes, mat.NewDense(2, 1, []float64{3, 3}), []int{0, 1}); err != nil || !slices.Equal(reach, []float64{2, 7}) {
		t.Errorf("reach %v, %v", reach, err)
	}
}

func TestSmoothingStaysWithinClusters(t *testing.T) {
	graph, err := NewGraph(t.Context(), mat.NewDense(6, 1, []float64{0, 1, 2, 10, 11, 12}), 2)
	fixture.Check(t, err)
	smoothed := graph.Smooth(Indicators([]int{0, 0, 1, 1, 1, 1}, 2), 0.9)
	if got := Likeliest(smoothed); !slices.Equal(got, []int{0, 0, 0, 1, 1, 1}) || smoothed.At(4, 0) != 0 || !(math.Abs(mat.Sum(smoothed)-6) < 1e-12) {
		t.Errorf("got %v", mat.Formatted(smoothed))
	}
}

func TestTwinsAreNoNeighborsAndShareAFold(t *testing.T) {
	things := fixture.Points(fixture.Gaussian, 1, 40, 10)
	points, classes := fixture.Points(fixture.Gaussian, 2, 120, 10), slices.Repeat([]int{0, 1}, 60)
	points.Apply(func(i, k int, noise float64) float64 { return things.At(i%40, k) + noise/100 }, points)
	found, firsts, err := FindUnrelated(t.Context(), points, classes, 5)
	fixture.Check(t, err)
	for i, nearest := range found {
		if firsts[i] != i%40 || len(nearest) != 5 || slices.ContainsFunc(nearest, func(j int) bool { return j%40 == i%40 }) {
			t.Errorf("point %d has the neighbors %v, and the first twin %d", i, nearest, firsts[i])
		}
	}
	for _, fold := range Folds(classes, firsts, 4) {
		if len(fold) != 30 || !slices.Contains(fold, fold[0]+80) {
			t.Errorf("a fold is %v", fold)
		}
	}
}

func TestLogisticFindsTheOdds(t *testing.T) {
	// Two unit normals that lie 2 apart, in shares of 3 to 1, have log-odds of 2x − 2 − log 3.
	points, classes := fixture.Points(fixture.Gaussian, 1, 20000, 1), slices.Repeat([]int{0, 0, 0, 2}, 5000)
	points.Apply(func(i, _ int, noise float64) float64 { return noise + float64(classes[i]) }, points)
	l, err := NewLogistic(t.Context(), points, classes, slices.Repeat([]float64{1.0 / 20000}, 20000), 3)
	fixture.Check(t, err)
	for _, x := range []float64{0, 1, 2, 1e300} {
		got, want := l.Probabilities(mat.NewDense(1, 1, []float64{x})).RawRowView(0), 1/(1+3*math.Exp(2-2*x))
		if !(math.Abs(got[2]-want) < 0.02) || got[1] != 0 {
			t.Errorf("at %g: got %v, want %g for the last", x, got, want)
		}
	}
}
