package transform

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// classAccuracy returns the percentage of a fit's target classes that are right, among some rows.
func classAccuracy(t *testing.T, config Config, source, target Sample, among []int) float64 {
	t.Helper()
	model := NewModel(config)
	fixture.Check(t, model.FitContext(t.Context(), source, target))
	table, err := model.TargetProbabilities(t.Context())
	fixture.Check(t, err)
	return 100 * classify.Accuracy(rows.Pick(classify.Likeliest(table), among), rows.Pick(target.Labels, among), space.Equal(len(among)))
}

func TestWideNoiseDoesNotHideSmallFeatures(t *testing.T) {
	fixture.Slow(t)
	for _, noisy := range []int{0, 5, 6, 12, 30} {
		for _, step := range []float64{1e-9, 10} { // Percentages as they come, or rounded like ratings.
			draw := func(seed uint64) Sample {
				random := rand.New(rand.NewPCG(seed, 1))
				return changed(cloudOf(seed, []int{75, 75, 75, 75}, 4+noisy, 8), func(_, k int, value float64) float64 {
					return map[bool]float64{true: value / 100, false: step * math.Round(100*random.Float64()/step)}[k < 4]
				})
			}
			if got := classAccuracy(t, Config{Refine: true, Space: ModelSpace}, draw(1), draw(2), rows.All(300)); got < 99.5 {
				t.Errorf("%d columns of noise in steps of %g: %.1f%%", noisy, step, got)
			}
		}
	}
}

func TestRepeatingARealSourceChangesNothing(t *testing.T) {
	read := func(name string) (s Sample) {
		points, labels := fixture.Data(t, "heart/"+name)
		s.Points = points
		for _, label := range labels {
			s.Labels = append(s.Labels, int(fixture.Number(t, label)))
		}
		return s
	}
	source, target := read("va"), read("hungarian")
	twice := slices.Repeat(rows.All(len(source.Labels)), 2)
	repeated, all := Sample{Points: rows.Take(source.Points.(*mat.Dense), twice), Labels: rows.Pick(source.Labels, twice)}, rows.All(len(target.Labels))
	commonest := 100 * slices.Max(classify.Masses(target.Labels, space.Equal(len(all)), 2))
	if got, want := classAccuracy(t, Config{Refine: true}, repeated, target, all), classAccuracy(t, Config{Refine: true}, source, target, all); got != want || want <= commonest {
		t.Errorf("got %.1f%%, and %.1f%% without repeats; the commonest class has %.1f%%", got, want, commonest)
	}
}

func TestAShareForAClassThatOneSiteLacks(t *testing.T) {
	source := cloudOf(1, []int{60, 60, 2}, 4, 5)
	for i, class := range source.Labels {
		source.Domains = append(source.Domains, max(i%2, class-1))
	}
	target := cloudOf(2, []int{0, 0, 40}, 4, 5)
	if got := classAccuracy(t, Config{Refine: true, ClassShares: []float64{0, 0, 1}}, source, target, rows.All(40)); got < 99.9 {
		t.Errorf("got %.1f%%", got)
	}
}

// twoSites offsets every other point.
func twoSites(s Sample, offset float64) Sample {
	s = changed(s, func(i, _ int, value float64) float64 { return value + offset*float64(i%2) })
	for i := range s.Labels {
		s.Domains = append(s.Domains, i%2)
	}
	return s
}

func TestGapsGetTheMeansOfTheirSite(t *testing.T) {
	var gappy []int
	random, whole := rand.New(rand.NewPCG(1, 1)), twoSites(cloudOf(2, []int{100, 100, 100}, 4, 5), 20)
	target := changed(whole, func(i, _ int, value float64) float64 {
		if random.IntN(10) > 0 {
			return value
		}
		gappy = append(gappy, i)
		return math.NaN()
	})
	target.Domains = whole.Domains
	model := NewModel(Config{Plain: true, Impute: true})
	fixture.Check(t, model.FitContext(t.Context(), cloudOf(1, []int{100, 100, 100}, 4, 5), target))
	aligned, err := model.TransformTarget(target)
	fixture.Check(t, err)
	if got := classAccuracy(t, Config{Plain: true, Impute: true}, cloudOf(1, []int{100, 100, 100}, 4, 5), target, gappy); got < 85 || mat.Max(aligned) > 20 || mat.Min(aligned) < 5 {
		t.Errorf("got %.1f%%, and aligned values from %.1f to %.1f", got, mat.Min(aligned), mat.Max(aligned))
	}
}

func TestASiteWithoutWeightIsAligned(t *testing.T) {
	source := twoSites(cloudOf(1, []int{60, 60, 60}, 4, 5), 30)
	for _, site := range source.Domains {
		source.Weights = append(source.Weights, float64(1-site))
	}
	model, target := NewModel(Config{Plain: true}), cloudOf(2, []int{60, 60, 60}, 4, 5, 2)
	images, err := model.FitTransformContext(t.Context(), source, target)
	fixture.Check(t, err)
	predicted, err := classify.Nearest(t.Context(), target.Points.(*mat.Dense), target.Labels, images, 1)
	if right := classify.Accuracy(predicted, source.Labels, space.Equal(180)); err != nil || right < 0.9 {
		t.Errorf("%.2f of the rows reach their class, %v", right, err)
	}
}

func TestRowsWithoutWeightDoNotFillGaps(t *testing.T) {
	images := func(weightless float64) *mat.Dense {
		source := changed(cloudOf(1, []int{40, 40, 40}, 4, 5), func(i, k int, value float64) float64 {
			switch {
			case k == 1 && i < 3:
				return weightless
			case k == 1 && i%7 == 0:
				return math.NaN()
			}
			return value
		})
		source.Weights = append(make([]float64, 3), space.Equal(117)...)
		images, err := NewModel(Config{Plain: true, Impute: true}).FitTransformContext(t.Context(), source, cloudOf(2, []int{40, 40, 40}, 4, 5, 2))
		fixture.Check(t, err)
		return rows.Take(images, rows.All(120)[3:])
	}
	if off := fixture.MaxDifference(images(-9999), images(0)); !(off < 1e-9) {
		t.Errorf("the images move by %g", off)
	}
}

func reportOf(t *testing.T, config Config, source, target Sample) Report {
	t.Helper()
	model := NewModel(config)
	fixture.Check(t, model.FitContext(t.Context(), source, target))
	report, err := model.Report()
	fixture.Check(t, err)
	return report
}

func TestRowOrderDoesNotChangeASitesShare(t *testing.T) {
	random, source, target := rand.New(rand.NewPCG(1, 1)), cloudOf(1, []int{60, 60, 60}, 4, 3), cloudOf(2, []int{60, 60, 60}, 4, 3, 2)
	for range source.Labels {
		source.Domains = append(source.Domains, random.IntN(3))
	}
	order := random.Perm(len(source.Labels))
	shuffled := Sample{Points: rows.Take(source.Points.(*mat.Dense), order), Labels: rows.Pick(source.Labels, order), Domains: rows.Pick(source.Domains, order)}
	for _, config := range []Config{{Plain: true}, {Refine: true}} {
		got, want := reportOf(t, config, shuffled, target).Domains, reportOf(t, config, source, target).Domains
		if len(got) < 3 || !slices.EqualFunc(got, want, func(a, b DomainReport) bool { return math.Abs(a.Share-b.Share) < 1e-9 }) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAUnitDoesNotChangeTheChosenPerplexity(t *testing.T) {
	for seed := range uint64(3) {
		chosen := func(unit float64) float64 {
			draw := func(seed uint64, offset float64) Sample {
				return changed(cloudOf(seed, []int{40, 40, 40}, 4, 2, offset), func(_, k int, value float64) float64 {
					return value * map[bool]float64{true: unit, false: 1}[k == 3]
				})
			}
			return reportOf(t, Config{Plain: true, AutoPerplexity: true, Scale: Standardize}, draw(2*seed, 0), draw(2*seed+1, 2)).Perplexity
		}
		if got, want := chosen(1000), chosen(1); got != want {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}

func TestAWaitingVerdictCanBeCanceled(t *testing.T) {
	var armed atomic.Bool
	entered, release := make(chan struct{}), make(chan struct{})
	enter := sync.OnceFunc(func() { close(entered) })
	k, model := shiftedTask(), NewModel(Config{Plain: true, Solver: otari.Settings{MemoryBudget: 1}, Distance: func(x, y []float64) float64 {
		if armed.Load() {
			enter()
			<-release
		}
		return floats.Distance(x, y, 2)
	}})
	fixture.Check(t, model.FitContext(t.Context(), k.source, k.target))
	armed.Store(true)
	first := make(chan error)
	go func() {
		_, err := model.Verdict(t.Context(), nil, nil)
		first <- err
	}()
	<-entered
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.Verdict(ctx, nil, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	close(release)
	fixture.Check(t, <-first)
}

// BenchmarkDomains reports how the time of a refined fit grows from 4 domains of 50 rows a side to 40.
func BenchmarkDomains(b *testing.B) {
	seconds := map[int]float64{}
	for b.Loop() {
		for _, count := range []int{4, 40} {
			draw := func(seed uint64) Sample {
				s := changed(cloudOf(seed, []int{17 * count, 17 * count, 16 * count}, 4, 5), func(i, _ int, value float64) float64 { return value + float64(i%count%5) })
				for i := range s.Labels {
					s.Domains = append(s.Domains, i%count)
				}
				return s
			}
			start := time.Now()
			fixture.Check(b, NewModel(Config{Refine: true}).FitContext(b.Context(), draw(1), draw(2)))
			seconds[count] += time.Since(start).Seconds()
		}
	}
	b.ReportMetric(seconds[40]/seconds[4], "times")
}
