package assess

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// cloud draws equally weighted points, as fixture.Classes does.
func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, 7, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func TestOneRuleJudgesThePredictions(t *testing.T) {
	truth := cloud(2, []int{50, 50}).Labels
	guesses := make([]int, len(truth))
	for want, c := range map[string]struct {
		ours, theirs []int
		gain         float64
	}{
		"is likely to help":       {truth, guesses, 50 - 50*flattery},
		"is likely to be harmful": {guesses, truth, -50},
		"shows no clear gain":     {truth, truth, 0},
	} {
		theirs := classify.Indicators(c.theirs, 2)
		e := Compare(Judged{Believed: classify.Indicators(truth, 2), Shares: space.Equal(100), Ours: c.ours, Theirs: [2]*mat.Dense{theirs, theirs}})
		e.Moved = 1
		if b := e.Baseline; math.Abs(b.Gain-c.gain) > 1e-9 || b.Worthwhile != (c.gain > 0) || b.Harmful() != (c.gain < 0) {
			t.Errorf("got %+v, want a gain of %g", b, c.gain)
		}
		if got := e.Verdict().String(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestConsistencyPrefersLabelsThatFollowClusters(t *testing.T) {
	train := cloud(1, []int{100, 100})
	side, err := geometry.NewSide(cloud(2, []int{100, 100}), geometry.Scaling{})
	fixture.Check(t, err)
	c, err := newConsistency(t.Context(), side)
	fixture.Check(t, err)
	good, err := c.measure(t.Context(), train)
	fixture.Check(t, err)
	slices.Reverse(train.Labels)
	poor, err := c.measure(t.Context(), train)
	if err != nil || good < 0.99 || poor > 0.4 {
		t.Errorf("agreement %.2f with the labels and %.2f with others, %v", good, poor, err)
	}
}

func TestFiguresOfSmallTables(t *testing.T) {
	table := mat.NewDense(3, 2, []float64{1, 0, 0.25, 0.75, 0.5, 0.5})
	mean, byClass := Purity(table, []float64{0.5, 0, 0.5})
	if mean != 0.75 || !floats.EqualApprox(byClass, []float64{5.0 / 6, 0.5}, 1e-12) {
		t.Errorf("purity %g, by class %v", mean, byClass)
	}
	if got := Doubtful(table, []int{10, 20, 30}, 3); !slices.Equal(got, []Doubt{{30, 0, 0.5}, {20, 1, 0.75}}) {
		t.Errorf("doubtful: %v", got)
	}
	if got := Farthest(mat.NewDense(4, 1, nil), mat.NewDense(4, 1, []float64{9, 9, 5, 9}), space.Equal(4), 1); !slices.Equal(got, []Move{{2, 3}}) {
		t.Errorf("farthest: %v", got)
	}
}

func TestScorer(t *testing.T) {
	line, unknown := mat.NewDense(5, 1, []float64{0, 1, 2.5, 3, 4}), math.NaN()
	for want, s := range map[float64]Scorer{
		75: {Source: []float64{0, unknown, 1, 1, 1}, Target: []float64{0, 1, 1, unknown, 1}, Neighbors: 1},
		2:  {Source: []float64{0, 10, 25, 30, unknown}, Target: []float64{2, 8, unknown, 32, 42}},
	} {
		predicted, err := s.Predict(t.Context(), line, line)
		if got := s.Score(predicted, rows.All(5)); err != nil || !(math.Abs(got-want) < 1e-6) {
			t.Errorf("got %g, %v; want %g", got, err, want)
		}
	}
}

func TestSplitsHideWhatIsScored(t *testing.T) {
	target := cloud(1, []int{20, 21})
	splits, err := Protocol{LabelsPerClass: 2}.Splits(target, rows.All(41), []int{0, 1})
	if err != nil || len(splits) != 10 || slices.Equal(splits[0].HeldOut, splits[1].HeldOut) {
		t.Fatalf("got %v, %v", splits, err)
	}
	for _, s := range splits {
		seen, all := s.Hide(target), slices.Sorted(slices.Values(slices.Concat(s.Fitted, s.Revealed, s.HeldOut)))
		if len(s.HeldOut) != 5 || len(seen.Labeled()) != 4 || !slices.Equal(all, rows.All(41)) || floats.Sum(rows.Pick(seen.Weights, s.HeldOut)) != 0 ||
			rows.Labeled(rows.Pick(seen.Labels, slices.Concat(s.Fitted, s.HeldOut))) != nil {
			t.Errorf("got %+v", s)
		}
	}
}
