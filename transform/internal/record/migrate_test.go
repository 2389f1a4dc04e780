package record

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/rowmap"
)

func TestAnOldSideGetsItsGapsAndItsGivenPointsBack(t *testing.T) {
	shift := space.Match{From: []float64{0}, Stretch: []float64{1}, To: []float64{10}}
	s := side{
		Raw:     points.Set{Matrix: mat.NewDense(3, 2, []float64{12, 0, 15, -1, 5, 1}), Domains: []int{0, 0, 1}},
		Domains: []domains.Domain{{Match: shift}, {}},
	}
	s.migrate(space.Coding{{}, {Category: true}}, geometry.Gaps{Fills: []float64{5, -1}, Counts: []int{2, 1}})
	if got, want := mat.Col(nil, 0, s.Raw.Given), []float64{2, 5, 5}; !slices.Equal(got, want) {
		t.Errorf("the given points are %v, want %v", got, want)
	}
	if want := []bool{false, false, true, false, true, false}; !slices.Equal(s.Raw.Filled, want) {
		t.Errorf("the filled cells are %v, want %v", s.Raw.Filled, want)
	}
}

func TestOldSettingsMeanWhatTheyDid(t *testing.T) {
	labeled := side{Raw: points.Set{Labels: []int{0}}}
	for _, c := range []struct {
		version  int
		settings Settings
		plain    bool
		kind     rowmap.Kind
	}{
		{2, Settings{}, true, rowmap.BarycentricKind},
		{2, Settings{Refine: true}, false, rowmap.BarycentricKind},
		{2, Settings{Regression: true}, false, rowmap.LinearKind},
		{4, Settings{}, false, rowmap.AutoKind},
	} {
		m := Model{Settings: c.settings, source: labeled}
		m.migrate(c.version)
		if m.Settings.Plain != c.plain || m.Maps[0] != c.kind {
			t.Errorf("%+v: plain is %v, and the map %v", c, m.Settings.Plain, m.Maps[0])
		}
	}
}
