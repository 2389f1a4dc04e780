package regress

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// people have a uniform age for their value, which each of 8 features follows.
func people(seed uint64, count int, from, to float64) points.Set {
	random, slopes := rand.New(rand.NewPCG(seed, 0)), fixture.Points(fixture.Gaussian, 99, 1, 8).RawRowView(0)
	p := points.Set{Matrix: mat.NewDense(count, 8, nil), Shares: space.Equal(count)}
	for i := range count {
		p.Values = append(p.Values, from+(to-from)*random.Float64())
		for k, slope := range slopes {
			p.Matrix.Set(i, k, slope*(p.Values[i]-50)/15+0.5*random.NormFloat64())
		}
	}
	return p
}

func TestShiftTellsPopulationFromMeasurement(t *testing.T) {
	source := people(1, 400, 20, 80)
	r, err := NewRegressor(t.Context(), source, geometry.Units{})
	fixture.Check(t, err)
	sound := func(_, _ int, v float64) float64 { return v }
	for name, c := range map[string]struct {
		from, to float64
		fault    func(i, k int, v float64) float64
		within   bool
	}{
		"the same": {20, 80, sound, true}, "a part": {60, 80, sound, true}, "beyond": {60, 120, sound, false},
		"faulty": {20, 80, func(_, k int, v float64) float64 { return v*(0.6+0.15*float64(k)) + float64(k%3) - 1 }, false},
		"a part, with one column in another unit": {60, 80, func(_, k int, v float64) float64 { return v * math.Pow(1000, float64(k/7)) }, false},
	} {
		target := people(2, 400, c.from, c.to)
		rmse := func(m *mat.Dense) float64 { return floats.Distance(r.Predict(m), target.Values, 2) / 20 }
		best := rmse(target.Matrix)
		target.Matrix.Apply(c.fault, target.Matrix)
		s := NewShift(source, target, nil)
		if got := rmse(s.Match.Inverse().Apply(target.Matrix)); !(got < 1.25*best) || s.Within != c.within || name == "faulty" && s.Undone() < 0.99 {
			t.Errorf("%s: the RMSE is %.2f against %.2f; %.2f undone, within %t", name, got, best, s.Undone(), s.Within)
		}
	}
}

func TestLearnFindsTheLevel(t *testing.T) {
	source, target := people(1, 400, 20, 80), people(2, 400, 20, 80)
	for _, want := range []Level{{}, {Offset: 12}, {Offset: -3, Growth: 0.6}} {
		for _, count := range []int{1, 30} {
			known := target.Subset(rows.All(count))
			known.Values = want.Apply(known.Values)
			_, lesson, err := NewShift(source, target, nil).Learn(t.Context(), source, known, geometry.Units{})
			fixture.Check(t, err)
			got := lesson.Level
			off := floats.Distance(got.Apply(target.Values), want.Apply(target.Values), 2) / 20
			none := floats.Distance(target.Values, want.Apply(target.Values), 2) / 20
			if !(off < 1.5 || count == 1 && off < max(0.7*none, 4)) { // One label has an error of 2, and cannot show a slope.
				t.Errorf("%d labels: got %+v, want %+v", count, got, want)
			}
		}
	}
}

func TestAlignByValueUndoesOnlyTheSitesOwnShift(t *testing.T) {
	p, sites := people(1, 900, 20, 80), make([][]int, 3)
	want := mat.DenseCopyOf(p.Matrix)
	for i, age := range p.Values {
		site := int(age-20) / 20
		sites[site] = append(sites[site], i)
		floats.AddConst([]float64{3, -6, 3}[site], p.Matrix.RawRowView(i))
	}
	for site, m := range alignByValue(p, sites, rows.All(8)) {
		if off := fixture.MaxDifference(m.Apply(rows.Take(p.Matrix, sites[site])), rows.Take(want, sites[site])); off > 0.7 {
			t.Errorf("site %d is off by %.2f", site, off)
		}
	}
}

func TestRegressorFollowsCurvesAndLines(t *testing.T) {
	draw := func(seed uint64, shift float64) points.Set {
		p := points.Set{Matrix: fixture.Points(fixture.Gaussian, seed, 1000, 3), Shares: space.Equal(1000)}
		for i := range 1000 {
			x := p.Matrix.RawRowView(i)
			x[0] += shift
			p.Values = append(p.Values, 2*x[0]+3*math.Abs(x[1]))
		}
		return p
	}
	r, err := NewRegressor(t.Context(), draw(1, 0), geometry.Units{})
	fixture.Check(t, err)
	far := draw(2, 5)
	if rmse := floats.Distance(r.Predict(far.Matrix), far.Values, 2) / math.Sqrt(1000); rmse > 1.2 || r.Error() < 1.6 {
		t.Errorf("the RMSE is %.2f, and that of the line %.2f", rmse, r.Error())
	}
}
