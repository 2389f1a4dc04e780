package novelty

import (
	"slices"
	"testing"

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
