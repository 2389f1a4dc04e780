package novelty

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 6, 6, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func TestOnlyAClassThatTheSourceLacksIsForeign(t *testing.T) {
	source := cloud(1, []int{100, 100, 100})
	for name, c := range map[string]struct {
		target  points.Set
		labeled bool
	}{
		"a shift":                {target: cloud(2, []int{100, 100, 100}, 5, -3)},
		"a shift and new shares": {target: cloud(2, []int{20, 30, 250}, 5, -3)},
		"one class":              {target: cloud(2, []int{0, 200}, 5, -3)},
		"a new class":            {target: cloud(2, []int{100, 100, 100, 0, 75}, 5, -3)},
		"a new class, labeled":   {target: cloud(2, []int{100, 100, 100, 0, 75}, 5, -3), labeled: true},
	} {
		truth := c.target.Labels
		c.target.Labels = slices.Repeat([]int{-1}, len(truth))
		for j := 0; c.labeled && j < 50; j++ {
			c.target.Labels[j] = truth[j] % 4 // It is called class 0.
		}
		d, err := New(t.Context(), source, c.target, space.Scaler{})
		fixture.Check(t, err)
		scores, err := d.Scores(t.Context(), c.target.Matrix)
		fixture.Check(t, err)
		wrong := rows.Where(rows.All(len(truth)), func(j int) bool { return scores[j].Foreign != (truth[j] == 4 && !c.labeled) })
		if len(wrong) > 3 || d.AnyForeign() != (name == "a new class") {
			t.Errorf("%s: %d rows are wrong", name, len(wrong))
		}
	}
}

func TestAPointFarFromBothSidesIsStray(t *testing.T) {
	target := cloud(2, []int{100, 100, 100}, 1)
	target.Labels = nil
	d, err := New(t.Context(), cloud(1, []int{100, 100, 100}), target, space.Scaler{})
	fixture.Check(t, err)
	fresh := cloud(3, []int{100, 100, 100, 0, 50}, 1)
	scores, err := d.Scores(t.Context(), fresh.Matrix)
	fixture.Check(t, err)
	if wrong := rows.Where(rows.All(350), func(j int) bool {
		return scores[j].Stray != (fresh.Labels[j] == 4) || scores[j].Stray && scores[j].Novelty <= foreignRatio
	}); len(wrong) > 3 {
		t.Errorf("%d rows are wrong", len(wrong))
	}
}

func TestTheOrderOfColumnsDoesNotChangeScores(t *testing.T) {
	scores := func(order ...int) []float64 {
		source, target := cloud(1, []int{30, 30, 30}), cloud(2, []int{10, 20, 50}, 5, -3)
		source.Matrix.PermuteCols(order, false)
		target.Matrix.PermuteCols(order, false)
		target.Labels = nil
		d, err := New(t.Context(), source, target, space.Scaler{})
		fixture.Check(t, err)
		all, err := d.Scores(t.Context(), target.Matrix)
		fixture.Check(t, err)
		var novelties []float64
		for _, score := range all {
			novelties = append(novelties, score.Novelty)
		}
		return novelties
	}
	if off := floats.Distance(scores(0, 1, 2, 3, 4, 5), scores(5, 3, 4, 1, 2, 0), math.Inf(1)); !(off < 1e-9) {
		t.Errorf("a score changes by %g", off)
	}
}

func TestAQuantileCountsAWeightAsRepeats(t *testing.T) {
	for _, part := range []float64{0.1, 0.5, 0.7, 0.99} {
		got := quantile([]float64{9, 1, 4}, []float64{0.3, 0.5, 0.2}, part)
		if want := quantile([]float64{9, 9, 9, 1, 1, 1, 1, 1, 4, 4}, space.Equal(10), part); got != want {
			t.Errorf("at %g: got %g, want %g", part, got, want)
		}
	}
}
