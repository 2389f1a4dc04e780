package coreset

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

const count, size = 20_000, 1000

// cloud returns one without labels.
func cloud() points.Set {
	return points.Set{Matrix: fixture.Points(fixture.Gaussian, 1, count, 4)}
}

func draw(t *testing.T, p points.Set) (points.Set, Census) {
	t.Helper()
	p, err := p.WithShares(p.Weights)
	fixture.Check(t, err)
	sample, census, err := Draw(t.Context(), p.Ranked(), nil, size)
	fixture.Check(t, err)
	return sample, census
}

// few returns groups of which 1 has a dozen rows, and 0 the rest.
func few() (groups, members []int) {
	groups = make([]int, count)
	for i := 7; len(members) < 12; i += 1500 {
		groups[i], members = 1, append(members, i)
	}
	return groups, members
}

func checkKept(t *testing.T, what string, census Census, wanted []int) {
	t.Helper()
	lost := slices.DeleteFunc(slices.Clone(wanted), func(i int) bool { return slices.Contains(census.Rows, i) })
	if len(lost) > 0 {
		t.Errorf("%s: the sample lacks the rows %v", what, lost)
	}
}

func TestASmallSideStaysWhole(t *testing.T) {
	p := points.Set{Matrix: fixture.Points(fixture.Gaussian, 1, size, 4)}
	if sample, census := draw(t, p); sample.Matrix != p.Matrix || census.Rows != nil {
		t.Errorf("got a sample of %d rows", len(census.Rows))
	}
}

func TestASmallGroupIsKeptAtItsShare(t *testing.T) {
	groups, members := few()
	for name, p := range map[string]points.Set{
		"class": {Matrix: cloud().Matrix, Labels: groups}, "domain": {Matrix: cloud().Matrix, Domains: groups},
	} {
		sample, census := draw(t, p)
		checkKept(t, name, census, members)
		if sample.Len() != size {
			t.Errorf("%s: got %d rows, want %d", name, sample.Len(), size)
		}
		got, want := classify.Masses(rows.Pick(groups, census.Rows), sample.Shares, 2)[1], 12.0/count
		if math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: its share is %g, want %g", name, got, want)
		}
		if counts := slices.Concat(census.Labels, census.Domains); !slices.Equal(counts, []int{count - 12, 12}) {
			t.Errorf("%s: the census counts %v", name, counts)
		}
	}
}

func TestLabeledRowsAreKept(t *testing.T) {
	p, labeled := cloud(), rand.New(rand.NewPCG(1, 1)).Perm(count)[:300]
	p.Labels = slices.Repeat([]int{-1}, count)
	for _, i := range labeled {
		p.Labels[i] = i % 2
	}
	_, census := draw(t, p)
	checkKept(t, "labeled", census, labeled)
}

func TestRemoteRowsAreKeptAndDoNotMoveTheMean(t *testing.T) {
	p := cloud()
	_, remote := few()
	for _, i := range remote {
		p.Matrix.Set(i, 0, p.Matrix.At(i, 0)+50)
	}
	sample, census := draw(t, p)
	checkKept(t, "remote", census, remote)
	// A mean of so many is off by 0.03 by chance, and by 0.6 if the remote rows have the others' weight.
	got, want := space.Mean(sample.Matrix, sample.Shares), space.Mean(p.Matrix, space.Equal(count))
	if floats.Distance(got, want, math.Inf(1)) > 0.12 {
		t.Errorf("the mean is %v, want %v", got, want)
	}
}

func TestWeightsCarryOver(t *testing.T) {
	p := cloud()
	for i := range count {
		p.Weights = append(p.Weights, []float64{0, 1, 9}[i%3])
	}
	sample, census := draw(t, p)
	masses := make([]float64, 3)
	for k, i := range census.Rows {
		masses[i%3] += sample.Shares[k]
	}
	if !floats.EqualApprox(masses, []float64{0, 0.1, 0.9}, 0.03) {
		t.Errorf("the three kinds have the shares %v, want 0, 0.1 and 0.9", masses)
	}
}

func TestOrderAndUnitsDoNotChangeTheSample(t *testing.T) {
	p, order := cloud(), rand.New(rand.NewPCG(1, 1)).Perm(count)
	_, want := draw(t, p)
	var other mat.Dense
	other.Apply(func(_, k int, value float64) float64 { return value*float64(1+99*k) + 7 }, rows.Take(p.Matrix, order))
	_, census := draw(t, points.Set{Matrix: &other})
	if got := slices.Sorted(slices.Values(rows.Pick(order, census.Rows))); !slices.Equal(got, want.Rows) {
		t.Error("the samples differ")
	}
}

func TestASampleMustHaveRoomForItsClasses(t *testing.T) {
	p := cloud()
	for i := range count {
		p.Labels = append(p.Labels, i%300)
	}
	p, err := p.WithShares(nil)
	fixture.Check(t, err)
	_, _, err = Draw(t.Context(), p.Ranked(), nil, size)
	if fault, ok := errors.AsType[*otari.RangeError](err); !ok || fault.Min != 1500 {
		t.Errorf("got %v, want a sample of at least 1500", err)
	}
}
