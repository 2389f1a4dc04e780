package belief

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// cloud draws classes that lie 6 deviations apart.
func cloud(seed uint64, sizes []int, offset float64) (p points.Set, classes []int) {
	matrix, classes := fixture.Classes(seed, sizes, 4, 6, offset, offset, offset, offset)
	return points.Set{Matrix: matrix, Shares: space.Equal(len(classes))}.Ranked(), classes
}

// refined returns the predictor of a refined fit from three equal classes.
func refined(t *testing.T, target points.Set) *Predictor {
	source, classes := cloud(1, []int{60, 60, 60}, 0)
	source.Labels = classes
	settings := transport.Settings{Geometry: geometry.Settings{Common: true}, Classes: true}
	p, err := settings.Pose(t.Context(), source.Ranked(), target, nil)
	fixture.Check(t, err)
	p, b, err := Refine(t.Context(), p, settings, false)
	fixture.Check(t, err)
	plan, err := p.Solve(t.Context(), otari.Settings{Perplexity: 5}, nil)
	fixture.Check(t, err)
	return NewPredictor(p, plan, b)
}

func TestFittedPointsKeepTheirProbabilitiesAndNewOnesGetTheirClass(t *testing.T) {
	target, _ := cloud(2, []int{60, 60, 60}, 4)
	c := refined(t, target)
	again, err := c.Classify(t.Context(), target)
	fixture.Check(t, err)
	if !mat.Equal(again, c.Probabilities) {
		t.Error("fitted points got other probabilities")
	}
	fresh, classes := cloud(3, []int{100, 100, 100}, 4)
	probabilities, err := c.Classify(t.Context(), fresh)
	fixture.Check(t, err)
	if right := classify.Accuracy(classify.Likeliest(probabilities), classes, fresh.Shares); right < 0.97 {
		t.Errorf("%.2f of the new points are right, want nearly all of classes so far apart", right)
	}
}

func TestAClassThatTheTargetLacksIsAwaited(t *testing.T) {
	target, _ := cloud(2, []int{90, 90, 0}, 0)
	c := refined(t, target)
	if got := c.Unplanned(); !slices.Equal(got, []int{2}) {
		t.Errorf("the unplanned classes are %v, want 2", got)
	}
	if got := c.TargetShares(); got[2] != 0 {
		t.Errorf("the shares are %v, want none for class 2", got)
	}
}

func TestWithoutAShiftNoGainIsPromised(t *testing.T) {
	target, _ := cloud(2, []int{60, 60, 60}, 0)
	e, err := refined(t, target).Estimate(t.Context(), nil)
	fixture.Check(t, err)
	if e.Baseline.Worthwhile || e.Baseline.Harmful() {
		t.Errorf("got %+v, want neither a gain nor harm", e.Baseline)
	}
}
