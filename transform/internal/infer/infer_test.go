package infer

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// cloud draws equally weighted points, as fixture.Classes does.
func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, 7, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func pairOf(t *testing.T, source, target points.Set) (geometry.Pair, labels.Classes) {
	pair, err := geometry.NewPair(source, target, nil, geometry.Settings{Common: true})
	fixture.Check(t, err)
	return pair, labels.New(source.Labels, source.Shares, slices.Max(source.Labels)+1)
}

func hidden(p points.Set) points.Set {
	p.Labels = nil
	return p
}

func TestClassesUnderEachKindOfShift(t *testing.T) {
	even := []int{60, 60, 60}
	for name, target := range map[string]points.Set{
		"none":                cloud(2, even),
		"other shares":        cloud(2, []int{150, 30, 0}),
		"by a class's gap":    cloud(2, even, 7, -7, 0, 0),
		"a shift, and shares": cloud(2, []int{110, 50, 20}, 7, -7, 0, 5),
	} {
		pair, classes := pairOf(t, cloud(1, even), hidden(target))
		r, err := Classes(t.Context(), pair, classes)
		fixture.Check(t, err)
		right := classify.Accuracy(classify.Likeliest(r.Probabilities), target.Labels, target.Shares)
		if right < 0.98 || math.Abs(mat.Sum(r.Probabilities)-180) > 1e-9 {
			t.Errorf("%s: accuracy %.2f; %v", name, right, r.Notes)
		}
	}
}

func TestAClassWithoutSourcePointsIsNeverInferred(t *testing.T) {
	target := cloud(2, []int{40, 0, 40})
	target.Labels = append([]int{1}, slices.Repeat([]int{-1}, 79)...)
	pair, classes := pairOf(t, cloud(1, []int{40, 0, 40}), target)
	r, err := Classes(t.Context(), pair, classes)
	fixture.Check(t, err)
	if most := floats.Max(mat.Col(nil, 1, r.Probabilities)); most != 0 {
		t.Errorf("the class has a probability of %g, want 0", most)
	}
}

func TestASampleKeepsTheLabeledPoints(t *testing.T) {
	target := cloud(2, []int{300, 300})
	for j := range target.Labels {
		if j%10 > 0 {
			target.Labels[j] = -1
		}
	}
	s, err := Draw(cloud(1, []int{50, 50}), target, nil, 100, 100)
	fixture.Check(t, err)
	if got := len(s.Target.Labeled()); got != 60 {
		t.Errorf("the sample has %d labels, want all 60", got)
	}
}

func TestAMislabeledDomainIsOutvoted(t *testing.T) {
	source, target := cloud(1, []int{150, 150, 150}), cloud(2, []int{40, 40, 40}, 2)
	for i, label := range source.Labels {
		source.Domains = append(source.Domains, i%3)
		if i%3 == 2 {
			source.Labels[i] = (label + 1) % 3
		}
	}
	pair, classes := pairOf(t, source, hidden(target))
	r, err := Classes(t.Context(), pair, classes)
	fixture.Check(t, err)
	right := classify.Accuracy(classify.Likeliest(r.Probabilities), target.Labels, target.Shares)
	if right < 0.98 || min(r.Fits[0], r.Fits[1]) < 0.95 || r.Fits[2] > 0.05 {
		t.Errorf("accuracy %.2f, fits %v", right, r.Fits)
	}
}

func TestASampleSuggestsARowOfEachCluster(t *testing.T) {
	target := cloud(2, []int{200, 200, 200}, 1)
	s, err := Draw(cloud(1, []int{50, 100, 50}), hidden(target), nil, 100, 150)
	fixture.Check(t, err)
	s, err = s.Infer(t.Context(), nil)
	fixture.Check(t, err)
	chosen, err := s.Suggest(t.Context(), s.Result.Probabilities, 3)
	fixture.Check(t, err)
	classes := slices.Sorted(slices.Values(rows.Pick(target.Labels, chosen)))
	if len(s.Rows) != 150 || !slices.Equal(classes, []int{0, 1, 2}) {
		t.Errorf("%d rows, suggested classes %v", len(s.Rows), classes)
	}
}
