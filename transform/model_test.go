package transform

import (
	"context"
	"errors"
	"math"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
)

var precise = otari.Settings{Perplexity: 5, Tolerance: 1e-9}

func clouds() (x, y *mat.Dense) {
	return fixture.Points(fixture.Gaussian, 1, 45, 3), fixture.Affine(fixture.Points(fixture.Gaussian, 2, 38, 3), 2, 1)
}

func fitTransform(t *testing.T, config Config, x, y mat.Matrix) (*Model, *mat.Dense) {
	t.Helper()
	model := NewModel(config)
	images, err := model.FitTransform(x, y)
	fixture.Check(t, err)
	return model, images
}

func checkClose(t *testing.T, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	if d := fixture.MaxDifference(got, want); !(d <= tolerance) {
		t.Errorf("%s: off by %g", what, d)
	}
}

// barycenters solves for plainly computed costs and applies the map's formula.
func barycenters(t *testing.T, settings otari.Settings, cost, y *mat.Dense) (*mat.Dense, float64) {
	t.Helper()
	plan, err := otari.Solve(t.Context(), otari.Problem{Cost: otari.MatrixCost(cost)}, settings)
	fixture.Check(t, err)
	dense, err := plan.Dense()
	fixture.Check(t, err)
	var images mat.Dense
	images.Mul(dense, y)
	images.Apply(func(i, _ int, v float64) float64 { return v / floats.Sum(dense.RawRowView(i)) }, &images)
	return &images, plan.Cost()
}

func TestMetrics(t *testing.T) {
	x, y := clouds()
	lopsided := func(a, b []float64) float64 { return math.Exp(a[0]-b[0]) + a[1]*b[2] }
	for name, c := range map[string]struct {
		config   Config
		distance func(a, b []float64) float64
	}{
		"squared":   {Config{}, func(a, b []float64) float64 { return math.Pow(floats.Distance(a, b, 2), 2) }},
		"euclidean": {Config{Metric: Euclidean}, func(a, b []float64) float64 { return floats.Distance(a, b, 2) }},
		"manhattan": {Config{Metric: Manhattan}, func(a, b []float64) float64 { return floats.Distance(a, b, 1) }},
		"cosine":    {Config{Metric: Cosine}, func(a, b []float64) float64 { return 1 - floats.Dot(a, b)/floats.Norm(a, 2)/floats.Norm(b, 2) }},
		"own":       {Config{Distance: lopsided}, lopsided},
	} {
		for _, constraint := range []otari.Constraint{otari.Source, otari.Target} {
			c.config.Solver = precise
			c.config.Solver.Constraint = constraint
			model, got := fitTransform(t, c.config, x, y)
			want, cost := barycenters(t, c.config.Solver, fixture.Distances(x, y, c.distance), y)
			checkClose(t, name, got, want, 1e-5)
			if report, err := model.Report(); err != nil || !(math.Abs(report.Cost/cost-1) < 1e-7) {
				t.Errorf("%s: cost %g, want %g (%v)", name, report.Cost, cost, err)
			}
		}
	}
}

func TestScalingChangesOnlyTheCost(t *testing.T) {
	standardize := func(m *mat.Dense) *mat.Dense {
		var z mat.Dense
		z.Apply(func(_, k int, v float64) float64 {
			mean, deviation := stat.PopMeanStdDev(mat.Col(nil, k, m), nil)
			return (v - mean) / deviation
		}, m)
		return &z
	}
	unit := func(m *mat.Dense) *mat.Dense {
		var u mat.Dense
		u.Apply(func(i, _ int, v float64) float64 { return v / floats.Norm(m.RawRowView(i), 2) }, m)
		return &u
	}
	x, y := clouds()
	for scale, prepare := range map[Scale]func(*mat.Dense) *mat.Dense{
		Standardize: standardize, Normalize: unit,
		StandardizeNormalize: func(m *mat.Dense) *mat.Dense { return unit(standardize(m)) },
	} {
		model, got := fitTransform(t, Config{Solver: precise, Scale: scale}, x, y)
		want, _ := barycenters(t, precise, fixture.SquaredDistances(prepare(x), prepare(y)), y)
		checkClose(t, scale.String(), got, want, 1e-6)
		some, err := model.Transform(fixture.Rows(x, 7, 3))
		fixture.Check(t, err)
		checkClose(t, scale.String()+" of two rows", some, fixture.Rows(got, 7, 3), 1e-7)
	}
}

func TestStandardizeTakesAnyUnitsAndConstants(t *testing.T) {
	x, y := clouds()
	config := Config{Solver: precise, Scale: Standardize}
	_, want := fitTransform(t, config, x, y)
	var wideX, wideY mat.Dense
	wideX.Augment(fixture.Affine(x, 1e250, 0), fixture.Affine(mat.NewDense(45, 1, nil), 0, 0.1))
	wideY.Augment(fixture.Affine(y, 1e-250, 0), fixture.Affine(mat.NewDense(38, 1, nil), 0, 0.7))
	_, got := fitTransform(t, config, &wideX, &wideY)
	checkClose(t, "features", fixture.Affine(got.Slice(0, 45, 0, 3), 1e250, 0), want, 1e-6)
	if constant := got.ColView(3); mat.Min(constant) != 0.7 || mat.Max(constant) != 0.7 {
		t.Errorf("a constant 0.7 became %v to %v", mat.Min(constant), mat.Max(constant))
	}
}

func TestShiftChangesNothing(t *testing.T) {
	x, y := clouds()
	near, want := fitTransform(t, Config{Solver: precise}, x, y)
	for _, shift := range []float64{1e3, 1e6, -1e8} {
		model, got := fitTransform(t, Config{Solver: precise}, x, fixture.Affine(y, 1, shift))
		checkClose(t, "shifted target", fixture.Affine(got, 1, -shift), want, 1e-6)
		again, err := model.Transform(x)
		fixture.Check(t, err)
		checkClose(t, "Transform", again, got, 1e-6)
		cost := near.Plan().Cost() + 3*shift*shift + 2*shift*(mat.Sum(y)/38-mat.Sum(x)/45)
		if !(math.Abs(model.Plan().Cost()/cost-1) < 1e-12) {
			t.Errorf("shift %g: cost %.15g, want %.15g", shift, model.Plan().Cost(), cost)
		}
	}
}

func TestWeightsActAsRepeats(t *testing.T) {
	x, y := clouds()
	weights, repeats := make([]float64, 45), []int{}
	for i := range weights {
		for range i % 3 {
			weights[i]++
			repeats = append(repeats, i)
		}
	}
	config := Config{Solver: precise, Scale: Standardize}
	got, err := NewModel(config).FitTransformContext(t.Context(), Sample{Points: x, Weights: weights}, Sample{Points: y})
	fixture.Check(t, err)
	repeated, _ := fitTransform(t, config, fixture.Rows(x, repeats...), y)
	want, err := repeated.Transform(x)
	fixture.Check(t, err)
	checkClose(t, "weighted", got, want, 1e-6)
}

func TestFarRowStaysInTheHull(t *testing.T) {
	x, _ := clouds()
	simplex := mat.NewDense(30, 3, nil) // Its hull lies in the plane where coordinates sum to 1.
	for j := range 30 {
		simplex.SetRow(j, []float64{float64(j%5) / 8, float64(j/5) / 10, 1 - float64(j%5)/8 - float64(j/5)/10})
	}
	model, _ := fitTransform(t, Config{}, x, simplex)
	images, err := model.Transform(mat.NewDense(2, 3, []float64{1e9, -1e9, 0, 1e60, 0, 0}))
	fixture.Check(t, err)
	for i := range 2 {
		if row := images.RawRowView(i); !(math.Abs(floats.Sum(row)-1) < 1e-12 && floats.Min(row) >= 0) {
			t.Errorf("image %v", row)
		}
	}
}

func TestModelOwnsItsData(t *testing.T) {
	x, y := clouds()
	model, want := fitTransform(t, Config{Scale: Standardize, Solver: otari.Settings{MemoryBudget: 1}}, x, y)
	freshX, freshY := clouds()
	if !mat.Equal(x, freshX) || !mat.Equal(y, freshY) {
		t.Error("Fit changed its input")
	}
	x.Zero()
	y.Set(0, 0, math.NaN())
	if model.Fit(x, y) == nil {
		t.Error("Fit took a NaN")
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if got, err := model.Transform(freshX); err != nil {
				t.Error(err)
			} else {
				checkClose(t, "after a failed fit", got, want, 1e-7)
			}
		})
	}
	group.Wait()
}

func TestBadInput(t *testing.T) {
	x, y := clouds()
	with := func(value float64) *mat.Dense {
		m := mat.DenseCopyOf(y)
		m.Set(4, 2, value)
		return m
	}
	fitted, _ := fitTransform(t, Config{}, x, y)
	transform := func(m *Model, points mat.Matrix) error { _, err := m.Transform(points); return err }
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		err, cause error
		text       string
	}{
		{transform(new(Model), x), ErrNotFitted, "Fit"},
		{transform(fitted, x.T()), otari.ErrShape, "45 features where the source has 3"},
		{transform(fitted, fixture.Rows(with(1e200), 3, 4)), otari.ErrNotFinite, "cost[1, 0]"},
		{new(Model).Fit(x, nil), otari.ErrEmpty, "target"},
		{new(Model).Fit((*mat.Dense)(nil), y), otari.ErrEmpty, "source"},
		{new(Model).Fit(x, y.T()), otari.ErrShape, "target"},
		{new(Model).Fit(x, with(math.Inf(1))), otari.ErrNotFinite, "target[4, 2]"},
		{new(Model).Fit(x, with(-1e120)), otari.ErrMagnitude, "target[4, 2]"},
		{new(Model).Fit(fixture.Affine(x, 1e-170, 0), y), otari.ErrMagnitude, "source"},
		{new(Model).FitContext(t.Context(), Sample{Points: x, Weights: []float64{1}}, Sample{Points: y}), otari.ErrWeight, "source weights"},
		{new(Model).FitContext(canceled, Sample{Points: x}, Sample{Points: y}), context.Canceled, ""},
		{NewModel(Config{Metric: Cosine}).Fit(x, mat.NewDense(2, 3, []float64{1, 1, 1, 0, 0, 0})), geometry.ErrNoDirection, "target[1]"},
		{NewModel(Config{Metric: 7}).Fit(x, y), otari.ErrSettings, "metric(7)"},
		{NewModel(Config{Scale: 7}).Fit(x, y), otari.ErrSettings, "scale(7)"},
		{NewModel(Config{Metric: Cosine, Distance: floats.Dot}).Fit(x, y), otari.ErrSettings, "Distance"},
		{NewModel(Config{Distance: func(_, _ []float64) float64 { return math.NaN() }}).Fit(x, y), otari.ErrNotFinite, "cost[0, 0]"},
	} {
		if !errors.Is(c.err, c.cause) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", c.err, c.cause, c.text)
		}
	}
}

func TestExactPlanDisplaces(t *testing.T) {
	x, y := mat.NewDense(4, 1, []float64{0, 0, 4, 8}), mat.NewDense(4, 1, []float64{100, 100, 140, 180})
	y.Set(1, 0, 101)
	for scale, stretch := range map[Scale]float64{NoScale: 1, Standardize: stat.PopStdDev(y.RawMatrix().Data, nil) / math.Sqrt(11)} {
		model, fitted := fitTransform(t, Config{Solver: otari.Settings{Regularizer: otari.None}, Scale: scale}, x, y)
		if got := mat.Col(nil, 0, fitted); got[0]+got[1] != 201 || got[0] == got[1] || got[2] != 140 || got[3] != 180 {
			t.Errorf("%v: images %v", scale, got)
		}
		again, err := model.Transform(x)
		fixture.Check(t, err)
		checkClose(t, "fitted points", again, fitted, 0)
		moved, err := model.Transform(mat.NewDense(2, 1, []float64{4.5, 7}))
		fixture.Check(t, err)
		checkClose(t, "new points", moved, mat.NewDense(2, 1, []float64{140 + 0.5*stretch, 180 - stretch}), 1e-12)
	}
}

func TestStreamingGivesTheStoredResult(t *testing.T) {
	x, y := fixture.Points(fixture.Gaussian, 1, 130, 3), fixture.Points(fixture.Gaussian, 2, 70, 3)
	for _, metric := range []Metric{SquaredEuclidean, Euclidean, Manhattan, Cosine} {
		for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic} {
			for _, constraint := range []otari.Constraint{otari.Source, otari.Target, otari.Both, otari.Global} {
				config := Config{Metric: metric, Solver: otari.Settings{Regularizer: regularizer, Constraint: constraint}}
				_, stored := fitTransform(t, config, x, y)
				config.Solver.MemoryBudget = 1
				if _, streamed := fitTransform(t, config, x, y); !mat.Equal(streamed, stored) {
					t.Errorf("%v, %v, %v: off by %g", metric, regularizer, constraint, fixture.MaxDifference(streamed, stored))
				}
			}
		}
	}
}

// Stored, these costs would take 80 GB.
func TestLargeProblemsStreamOrRefuse(t *testing.T) {
	x := fixture.Points(fixture.Gaussian, 1, 100_000, 2)
	for _, c := range []struct {
		settings otari.Settings
		want     error
	}{
		{otari.Settings{Regularizer: otari.None}, otari.ErrMemory},
		{otari.Settings{Method: otari.Dykstra}, otari.ErrMemory},
		{otari.Settings{}, context.Canceled},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var costs atomic.Int64
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := NewModel(Config{Solver: c.settings, Distance: func(a, b []float64) float64 {
			if costs.Add(1) == 1000 {
				cancel()
			}
			return a[0] * b[0]
		}}).FitContext(ctx, Sample{Points: x}, Sample{Points: x})
		cancel()
		runtime.ReadMemStats(&after)
		// Each core may finish the block of rows that it has begun.
		if !errors.Is(err, c.want) || after.TotalAlloc-before.TotalAlloc > 512<<20 || costs.Load() > int64(runtime.GOMAXPROCS(0))*24*100_000 {
			t.Errorf("%+v: got %v after %d costs and %d bytes", c.settings, err, costs.Load(), after.TotalAlloc-before.TotalAlloc)
		}
	}
}
