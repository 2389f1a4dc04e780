package transform

import (
	"bytes"
	"math"
	"math/rand/v2"
	"path"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// countsOf draws three classes of Poisson counts. Each has four times the depth in a third of the features.
func countsOf(seed uint64, depth float64) Sample {
	random := rand.NewPCG(seed, 0)
	s := cloudOf(seed, []int{80, 80, 80}, 12, 0)
	return changed(s, func(i, k int, _ float64) float64 {
		return distuv.Poisson{Lambda: depth * map[bool]float64{true: 2, false: 0.5}[k%3 == s.Labels[i]], Src: random}.Rand()
	})
}

// shareOf returns the part of a matrix's cells for which something holds.
func shareOf(m mat.Matrix, holds func(float64) bool) float64 {
	cells := mat.DenseCopyOf(m).RawMatrix().Data
	return float64(len(rows.Where(cells, holds))) / float64(len(cells))
}

func isZero(value float64) bool { return value == 0 }

// fitAndLoad returns a model as it is after saving, and the images of the source.
func fitAndLoad(t *testing.T, config Config, source, target Sample) (*Model, *mat.Dense) {
	model := NewModel(config)
	images, err := model.FitTransformContext(t.Context(), source, target)
	fixture.Check(t, err)
	model, err = Load(bytes.NewReader(savedBytes(t, model)), LoadOptions{})
	fixture.Check(t, err)
	return model, images
}

func TestMappedColumnsHaveTheTargetsSpread(t *testing.T) {
	source, target := cloudOf(1, []int{150, 150}, 20, 3), cloudOf(2, []int{150, 150}, 20, 3)
	_, want := space.Moments(target.Points.(*mat.Dense), space.Equal(300))
	for _, config := range []Config{{Refine: true}, {Plain: true, Map: Quantile}, {Refine: true, Solver: otari.Settings{Regularizer: otari.None}}} {
		model, images := fitAndLoad(t, config, source, target)
		fresh, err := model.Transform(cloudOf(3, []int{150, 150}, 20, 3).Points)
		fixture.Check(t, err)
		for _, mapped := range []*mat.Dense{images, fresh} {
			_, ratios := space.Moments(mapped, space.Equal(300))
			floats.Div(ratios, want)
			if mean := stat.Mean(ratios, nil); !(mean > 0.9 && mean < 1.1) {
				t.Errorf("%+v: the columns have %.2f of the target's deviation", config, ratios)
			}
		}
	}
}

func TestCountsStayCounts(t *testing.T) {
	target := countsOf(2, 0.6)
	model, images := fitAndLoad(t, Config{Refine: true}, countsOf(1, 3), target)
	fresh, err := model.TransformContext(t.Context(), stacked(countsOf(3, 3), countsOf(4, 3), countsOf(5, 3)))
	fixture.Check(t, err)
	for _, mapped := range []*mat.Dense{images, fresh} {
		whole := shareOf(mapped, func(value float64) bool { return value >= 0 && value == math.Floor(value) })
		if zeros, want := shareOf(mapped, isZero), shareOf(target.Points, isZero); whole != 1 || math.Abs(zeros-want) > 0.03 {
			t.Errorf("%.2f are counts, and %.2f are zeros where the target has %.2f", whole, zeros, want)
		}
	}
	back, err := model.InverseTransform(target.Points)
	fixture.Check(t, err)
	if whole := shareOf(back, func(value float64) bool { return value == math.Floor(value) }); whole != 1 {
		t.Errorf("%.2f of the inverse are counts", whole)
	}
}

func TestQuantileIsIncreasingInTheBarycenter(t *testing.T) {
	source, target := cloudOf(1, []int{60, 60}, 3, 6), cloudOf(2, []int{90, 40}, 3, 6, 8, 0, 2)
	model, images := fitAndLoad(t, Config{Refine: true}, source, target)
	_, barycenters := fitAndLoad(t, Config{Refine: true, Map: Barycentric}, source, target)
	if r, _ := model.Report(); r.Map != Quantile {
		t.Errorf("the map is %v", r.Map)
	}
	for i, class := range source.Labels {
		own := rows.Take(target.Points.(*mat.Dense), rows.Where(target.Labels, func(other int) bool { return other == class }))
		for k, value := range images.RawRowView(i) {
			if !slices.Contains(mat.Col(nil, k, own), value) {
				t.Fatalf("row %d has %g, which its class does not in the target", i, value)
			}
			for j, other := range source.Labels {
				if other == class && barycenters.At(j, k) < barycenters.At(i, k) && images.At(j, k) > value {
					t.Fatalf("rows %d and %d change places in column %d", i, j, k)
				}
			}
		}
	}
}

func TestAColumnOfOneSignKeepsItOrIsNamed(t *testing.T) {
	fixture.Slow(t)
	source, batches := countsOf(1, 3), stacked(countsOf(2, 0.6), countsOf(3, 3))
	negated := func(s Sample) Sample {
		s.Points = fixture.Affine(s.Points, -1, 0)
		return s
	}
	twoClasses := countsOf(2, 0.6)
	twoClasses.Points = rows.Take(twoClasses.Points.(*mat.Dense), rows.Where(twoClasses.Labels, func(class int) bool { return class < 2 }))
	twoClasses.Labels = nil
	for name, c := range map[string]struct {
		config         Config
		source, target Sample
		sign           float64
		kept           bool
	}{
		"domains":          {Config{Refine: true}, source, batches, 1, true},
		"negative domains": {Config{Refine: true}, negated(source), negated(batches), -1, true},
		"an absent class":  {Config{Refine: true, ClassShares: []float64{1, 1, 0}}, source, twoClasses, 1, true},
		"plain domains":    {Config{Plain: true}, source, batches, 1, false},
		"linear":           {Config{Plain: true, Map: Linear}, source, countsOf(2, 0.6), 1, false},
	} {
		model, images := fitAndLoad(t, c.config, c.source, c.target)
		aligned, err := model.TransformTarget(c.target)
		fixture.Check(t, err)
		d, err := model.Diagnose(t.Context())
		fixture.Check(t, err)
		wrong := rows.Where(rows.All(12), func(k int) bool {
			return slices.ContainsFunc(slices.Concat(mat.Col(nil, k, images), mat.Col(nil, k, aligned)), func(value float64) bool { return value*c.sign < 0 })
		})
		if (wrong == nil) != c.kept || !slices.Equal(d.OtherSign, wrong) {
			t.Errorf("%s: columns %v have the other sign, and %v are named", name, wrong, d.OtherSign)
		}
	}
}

func TestDroppedOutliersAreNotHandedOut(t *testing.T) {
	fixture.Slow(t)
	target := stacked(cloudOf(2, []int{250}, 5, 0, 1), cloudOf(3, []int{50}, 5, 0, 15))
	target.Domains = nil
	_, images := fitAndLoad(t, Config{Plain: true, Map: Quantile, Solver: otari.Settings{Relax: otari.RelaxTarget}}, cloudOf(1, []int{300}, 5, 0), target)
	if mat.Max(images) > 6 {
		t.Errorf("a row has %g", mat.Max(images))
	}
}

// BenchmarkQuantile reports how much the map adds to the time of a refined fit.
func BenchmarkQuantile(b *testing.B) {
	for _, names := range [][2]string{{"digits/mnist", "digits/usps"}, {"office/amazon", "office/caltech"}} {
		b.Run(path.Dir(names[0]), func(b *testing.B) {
			source, target := sharedSample(b, names[0]), sharedSample(b, names[1])
			seconds := map[Map]float64{}
			for b.Loop() {
				for _, how := range []Map{Barycentric, Quantile} {
					start := time.Now()
					_, err := NewModel(Config{Refine: true, Map: how}).FitTransformContext(b.Context(), source, target)
					fixture.Check(b, err)
					seconds[how] += time.Since(start).Seconds()
				}
			}
			b.ReportMetric(seconds[Quantile]/seconds[Barycentric], "ratio")
		})
	}
}
