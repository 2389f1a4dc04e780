package trust

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

func cloud(seed uint64, count, dim int, offset float64) points.Set {
	return points.Set{Matrix: fixture.Affine(fixture.Points(fixture.Gaussian, seed, count, dim), 1, offset), Shares: space.Equal(count)}
}

// evidence has an ordinary model that is sure of the first class, and inferred probabilities that give a part to the second.
func evidence(source, target points.Set, part float64) Evidence {
	table := func(row ...float64) *mat.Dense {
		return mat.NewDense(target.Len(), 2, slices.Repeat(row, target.Len()))
	}
	return Evidence{Source: source, Target: target, Inferred: table(1-part, part), Ordinary: table(0.99, 0.01)}
}

var even = Mixture{Reliability: 1, Prior: []float64{0.5, 0.5}}

func weigh(t *testing.T, e Evidence, domains ...[]int) []float64 {
	e.TargetDomains = domains
	trusts, err := even.Weigh(t.Context(), e)
	fixture.Check(t, err)
	return trusts
}

func TestSamplesOfOnePopulationGetNoTrust(t *testing.T) {
	fixture.Slow(t)
	for _, size := range [][3]int{{300, 300, 1}, {300, 300, 20}, {20, 500, 4}, {10, 10, 100}} {
		moved := 0
		for seed := range uint64(50) {
			e := evidence(cloud(seed, size[0], size[2], 0), cloud(100+seed, size[1], size[2], 0), 1)
			if Moving(weigh(t, e)[0]) > 0 {
				moved++
			}
		}
		if moved > 2 {
			t.Errorf("%v: %d of 50 pairs would move, want 5%% at most", size, moved)
		}
	}
}

func TestTrustGrowsGraduallyWithTheDisagreement(t *testing.T) {
	source, target, last := cloud(1, 300, 4, 0), cloud(2, 300, 4, 0.5), 0.0
	for part := 0.01; part < 0.6; part += 0.01 {
		trust := weigh(t, evidence(source, target, part))[0]
		if trust < last || trust > last+0.1 {
			t.Errorf("at %.2f the trust goes from %.2f to %.2f", part, last, trust)
		}
		last = trust
	}
	if last < 0.95 {
		t.Errorf("the trust ends at %.2f", last)
	}
}

func TestEachKindOfShiftIsSeen(t *testing.T) {
	source, turned, wider := cloud(1, 300, 2, 0), cloud(2, 300, 2, 0), cloud(2, 300, 2, 0)
	wider.Matrix.Scale(2, wider.Matrix)
	turned.Matrix.SetCol(1, mat.Col(nil, 0, turned.Matrix))
	for name, e := range map[string]Evidence{
		"spread": evidence(source, wider, 0.5), "correlation": evidence(source, turned, 0.5),
		"a few rows, far apart": evidence(cloud(1, 3, 2, 0), cloud(2, 3, 2, 10), 0.5), "far, though the models agree": evidence(source, cloud(2, 300, 2, 10), 0.01),
	} {
		if got := weigh(t, e)[0]; got < 0.9 {
			t.Errorf("%s: the trust is %.2f", name, got)
		}
	}
}

func TestEachDomainHasItsOwnTrust(t *testing.T) {
	target := cloud(2, 300, 4, 0)
	floats.AddConst(10, target.Matrix.RawMatrix().Data[:100*4])
	target.Domains = slices.Concat(make([]int, 100), slices.Repeat([]int{1}, 200))
	m := even
	m.Trusts = weigh(t, evidence(cloud(1, 300, 4, 0), target, 0.01), rows.All(100), rows.All(300)[100:])
	if trust, moved := m.Overall(target); m.Of(target, 0) < 0.99 || m.Of(target, 299) > 0.01 || math.Abs(trust-1.0/3) > 0.01 || moved != 1 {
		t.Errorf("the trusts are %v, overall %g, and %g moves", m.Trusts, trust, moved)
	}
}

func TestASmallDomainIsNotHiddenByTheRest(t *testing.T) {
	target := cloud(2, 600, 4, 0)
	floats.AddConst(3, target.Matrix.RawMatrix().Data[:12*4])
	domains := [][]int{rows.All(12), rows.All(600)[12:]}
	if got := weigh(t, evidence(cloud(1, 600, 4, 0), target, 0.3), domains...); got[0] < 0.9 {
		t.Errorf("the trusts are %v", got)
	}
	e := evidence(target, target, 0.3)
	e.SourceDomains = domains
	if got := weigh(t, e, domains...); slices.Max(got) > 0 {
		t.Errorf("with the same domains in the source, the trusts are %v", got)
	}
}

func TestManyDomainsOfOnePopulationGetNoTrust(t *testing.T) {
	for seed := range uint64(10) {
		e := evidence(cloud(seed, 400, 3, 0), cloud(100+seed, 400, 3, 0), 0.3)
		if got := slices.Max(weigh(t, e, slices.Collect(slices.Chunk(rows.All(400), 5))...)); Moving(got) > 0 {
			t.Errorf("seed %d: a trust is %.2f", seed, got)
		}
	}
}

func TestMix(t *testing.T) {
	m := Mixture{Trusts: []float64{0.25}, Reliability: 0.5, Prior: []float64{0.5, 0.5}}
	p := points.Set{Matrix: mat.NewDense(2, 1, nil)}
	got := m.Mix(p, mat.NewDense(2, 2, []float64{0, 1, 1, 0}), mat.NewDense(2, 2, []float64{1, 0, 1, 0}))
	if want := []float64{0.5625, 0.4375, 0.8125, 0.1875}; !floats.EqualApprox(got.RawMatrix().Data, want, 1e-12) {
		t.Errorf("got %v, want %v", got.RawMatrix().Data, want)
	}
}

func TestKnownSharesReachTheOrdinaryModel(t *testing.T) {
	ordinary, known := mat.NewDense(2, 2, []float64{0.9, 0.1, 0.4, 0.6}), []float64{0.2, 0.8}
	m := New([]float64{0.5, 0.5}, 1, ordinary, space.Equal(2), known)
	if got := space.Mean(m.start(ordinary), space.Equal(2)); !floats.EqualApprox(got, known, 1e-4) {
		t.Errorf("got %v, want %v", got, known)
	}
}
