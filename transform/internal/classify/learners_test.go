package classify

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// No line parts the quadrants, so only the forest can learn them.
func TestLearnersEachSeeTheirOwnKindOfRule(t *testing.T) {
	for name, c := range map[string]struct {
		dim  int
		rule func(point []float64) bool
		want [2]bool
	}{
		"a plane":   {3, func(p []float64) bool { return p[0]+p[1] > 0.5 }, [2]bool{true, true}},
		"quadrants": {3, func(p []float64) bool { return p[0]*p[1] > 0 }, [2]bool{false, true}},
	} {
		draw := func(seed uint64) (*mat.Dense, []int) {
			drawn, classes := fixture.Points(fixture.Gaussian, seed, 1000, c.dim), make([]int, 1000)
			for i := range classes {
				if c.rule(drawn.RawRowView(i)) {
					classes[i] = 2 // No point has class 1.
				}
			}
			return fixture.Affine(drawn, 1e6, 5), classes
		}
		train, classes := draw(1)
		l, err := NewLearners(t.Context(), train, classes, space.Equal(1000), 3)
		fixture.Check(t, err)
		margins := l.Margins(draw(2))
		for k, want := range c.want {
			if right := len(rows.Where(margins, func(both [2]float64) bool { return both[k] > 0 })); (right > 900) != want {
				t.Errorf("%s: learner %d gets %d of 1000 right", name, k, right)
			}
		}
	}
}

func TestLearnersOnAVeryWideTable(t *testing.T) {
	draw := func(seed uint64) (*mat.Dense, []int) {
		drawn, classes := fixture.Classes(seed, []int{40, 40}, 600, 0)
		drawn.Apply(func(i, _ int, value float64) float64 { return value + float64(classes[i]) }, drawn)
		return drawn, classes
	}
	train, classes := draw(1)
	l, err := NewLearners(t.Context(), train, classes, space.Equal(80), 2)
	fixture.Check(t, err)
	if wrong := rows.Where(l.Margins(draw(2)), func(both [2]float64) bool { return !(min(both[0], both[1]) > 0) }); wrong != nil {
		t.Errorf("rows %v are wrong", wrong)
	}
}
