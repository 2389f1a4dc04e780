package baseline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

func labeled(matrix *mat.Dense, classes []int) points.Set {
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func taskOf(source points.Set) Task { return Task{Classes: slices.Max(source.Labels) + 1} }

func train(t *testing.T, source points.Set) (Model, error) {
	return taskOf(source).Train(t.Context(), source)
}

// right counts the points that each learner gets right.
func right(m Model, test points.Set) (counts [2]int) {
	for k, table := range m.Each(test.Matrix) {
		for i, class := range classify.Likeliest(table) {
			if class == test.Labels[i] {
				counts[k]++
			}
		}
	}
	return counts
}

// No line parts the quadrants, so only the forest can learn them.
func TestLearnersEachSeeTheirOwnKindOfRule(t *testing.T) {
	for name, c := range map[string]struct {
		rule func(point []float64) bool
		want [2]bool
	}{
		"a plane":   {func(p []float64) bool { return p[0]+p[1] > 0.5 }, [2]bool{true, true}},
		"quadrants": {func(p []float64) bool { return p[0]*p[1] > 0 }, [2]bool{false, true}},
	} {
		draw := func(seed uint64) (*mat.Dense, []int) {
			drawn, classes := fixture.Points(fixture.Gaussian, seed, 1000, 3), make([]int, 1000)
			for i := range classes {
				if c.rule(drawn.RawRowView(i)) {
					classes[i] = 2 // No point has class 1.
				}
			}
			return fixture.Affine(drawn, 1e6, 5), classes
		}
		m, err := train(t, labeled(draw(1)))
		fixture.Check(t, err)
		for k, count := range right(m, labeled(draw(2))) {
			if (count > 900) != c.want[k] {
				t.Errorf("%s: learner %d gets %d of 1000 right", name, k, count)
			}
		}
	}
}

// The larger source is sampled, and the sample has more than its share of the rare class.
func TestARareClassKeepsItsShare(t *testing.T) {
	fixture.Slow(t)
	for _, sizes := range [][]int{{960, 40}, {4 * TrainingSize, 40}} {
		m, err := train(t, labeled(fixture.Classes(1, sizes, 3, 0.5)))
		fixture.Check(t, err)
		fresh, _ := fixture.Classes(2, sizes, 3, 0.5)
		want := float64(sizes[1]) / float64(sizes[0]+sizes[1])
		if got := space.Mean(m.Probabilities(fresh), space.Equal(sizes[0]+sizes[1]))[1]; math.Abs(got/want-1) > 0.25 {
			t.Errorf("%v: the mean probability is %g, want %g", sizes, got, want)
		}
	}
}

func TestAWildValueDoesNotBlindTheForest(t *testing.T) {
	source := labeled(fixture.Classes(1, []int{100, 100}, 2, 5))
	source.Matrix.SetRow(0, []float64{1e9, -1e9})
	m, err := train(t, source)
	fixture.Check(t, err)
	if got := right(m, labeled(fixture.Classes(2, []int{100, 100}, 2, 5)))[1]; got < 196 {
		t.Errorf("%d of 200 are right", got)
	}
}

func TestReliabilityIsThatOfUnrelatedPoints(t *testing.T) {
	things, classes := fixture.Classes(1, []int{40, 40}, 20, 0)
	random, repeats := rand.New(rand.NewPCG(1, 1)), mat.NewDense(400, 20, nil)
	repeats.Apply(func(i, k int, _ float64) float64 { return things.At(i%80, k) + 0.05*random.NormFloat64() }, repeats)
	var repeated []int
	for i := range 400 {
		repeated = append(repeated, classes[i%80])
	}
	for name, c := range map[string]struct {
		source      points.Set
		least, most float64
	}{
		"classes that lie apart":    {labeled(fixture.Classes(1, []int{100, 100}, 20, 4)), 1, 1},
		"too few rows to tell":      {labeled(fixture.Classes(1, []int{3, 3}, 4, 6)), 0.7, 1},
		"random labels, five times": {labeled(repeats, repeated), 0, 0.5},
	} {
		got, err := taskOf(c.source).Reliability(t.Context(), c.source)
		if err != nil || got < c.least || got > c.most {
			t.Errorf("%s: got %g, %v; want from %g to %g", name, got, err, c.least, c.most)
		}
	}
}
