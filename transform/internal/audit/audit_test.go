package audit

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// contest has rows of which we win, lose and tie so many, in that order, and as many again on which all agree.
func contest(wins, losses, ties int) (b Batch, truth []float64) {
	n := wins + losses + ties
	truth = slices.Concat(make([]float64, wins), slices.Repeat([]float64{1}, losses), slices.Repeat([]float64{2}, ties), make([]float64, n))
	return Batch{
		Ours: make([]float64, 2*n), Theirs: append(slices.Repeat([]float64{1}, n), make([]float64, n)...),
		Truth: slices.Repeat([]float64{math.NaN()}, 2*n), Confidence: make([]float64, 2*n), Shares: space.Equal(2 * n),
	}, truth
}

func reveal(b Batch, truth []float64, chosen []int) Batch {
	b.Truth = slices.Clone(b.Truth)
	for _, i := range chosen {
		b.Truth[i] = truth[i]
	}
	return b
}

func TestRoundsNarrowTheIntervalToTheTruth(t *testing.T) {
	b, truth := contest(140, 40, 20)
	if r := b.Measure(); r.Gain != 0 || math.Abs(r.High-50) > 1e-9 || r.Low != -r.High || !slices.Equal(slices.Sorted(slices.Values(b.Next())), rows.All(200)) {
		t.Fatalf("without labels: %+v", r)
	}
	width := 100.0
	for _, count := range []int{40, 40, 120} {
		b = reveal(b, truth, b.Next()[:count])
		r := b.Measure()
		if !(r.Low-1e-9 <= 25 && 25 <= r.High+1e-9 && r.High-r.Low < 0.8*width) {
			t.Errorf("after a width of %.1f: %+v", width, r)
		}
		width = r.High - r.Low
	}
	if r := b.Measure(); width != 0 || r.Labeled != 200 || len(b.Next()) != 0 || r.Low <= 0 {
		t.Errorf("with all labels: %+v", r)
	}
}

func TestTheIntervalsOfAllRoundsCover(t *testing.T) {
	fixture.Slow(t)
	random := rand.New(rand.NewPCG(1, 1))
	cases := map[string]func() (Batch, []float64){
		"even":      func() (Batch, []float64) { return contest(200, 200, 100) },
		"one-sided": func() (Batch, []float64) { return contest(485, 15, 0) },
		"weighted": func() (Batch, []float64) {
			b, truth := contest(300, 200, 0)
			floats.Scale(4, b.Shares[300:500])
			floats.Scale(1/floats.Sum(b.Shares), b.Shares)
			return b, truth
		},
		"regression": func() (Batch, []float64) {
			b, truth := contest(500, 0, 0)
			for i := range truth {
				truth[i] = random.NormFloat64()
				b.Ours[i], b.Theirs[i], b.Regression = 0.1*random.NormFloat64(), 1+0.3*random.NormFloat64(), true
			}
			return b, truth
		},
	}
	for name, predictions := range map[string]func(mean float64) (ours, theirs float64){
		"skewed, in proportion": func(mean float64) (_, _ float64) { return mean, 0.55 * mean },
		"skewed, by an offset":  func(mean float64) (_, _ float64) { return mean, mean + 1 },
		"skewed, by noise":      func(mean float64) (_, _ float64) { return mean, mean + 0.5*random.NormFloat64() },
		"skewed, both linear":   func(mean float64) (_, _ float64) { return 1.7 + 2*math.Log(mean), 1 + math.Log(mean) },
	} {
		cases[name] = func() (Batch, []float64) {
			b, truth := contest(500, 0, 0)
			for i := range truth {
				x := random.NormFloat64()
				truth[i], b.Regression = math.Exp(x+0.7*random.NormFloat64()), true
				b.Ours[i], b.Theirs[i] = predictions(1.3 * math.Exp(x))
			}
			return b, truth
		}
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		b, truth := cases[name]()
		want, population := reveal(b, truth, rows.All(len(truth))).Measure().Gain, b.Next()
		plans := [][2]int{{1, 40}, {5, 40}, {20, 10}}
		if strings.HasPrefix(name, "skewed") { // The docs promise no more.
			plans = plans[:2]
		}
		for _, rounds := range plans {
			covered := 0
			for range 500 {
				order, held := rows.Pick(population, random.Perm(len(population))), true
				for round := 1; round <= rounds[0] && held; round++ {
					r := reveal(b, truth, order[:round*rounds[1]]).Measure()
					held = r.Low <= want && want <= r.High
				}
				if held {
					covered++
				}
			}
			t.Logf("%s, %v: %.1f%%", name, rounds, float64(covered)/5)
			if covered < 440 {
				t.Errorf("%s: in %d rounds of %d labels, only %d of 500 always hold %.2f", name, rounds[0], rounds[1], covered, want)
			}
		}
	}
}

func TestNextSpreadsOverKindsOfDisagreement(t *testing.T) {
	b, truth := contest(300, 100, 0)
	for i := range 100 {
		b.Confidence[300+i] = -1
	}
	for _, count := range []int{8, 20, 40, 100} {
		if lost := len(rows.Positive(rows.Pick(truth, b.Next()[:count]))); math.Abs(float64(lost)-float64(count)/4) > 1 {
			t.Errorf("%d of %d rows are of a kind that is a quarter of all", lost, count)
		}
	}
}

func TestAmong(t *testing.T) {
	if got := among(mat.NewDense(3, 2, []float64{1, 2, 2, 1, 1, 2}), mat.NewDense(2, 2, []float64{5, 5, 1, 2})); !slices.Equal(got, []int{0, 2}) {
		t.Errorf("got %v", got)
	}
}
