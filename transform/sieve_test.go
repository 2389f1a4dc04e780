package transform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// checkEveryEntry sums a plan's entries, of which it skips none.
func checkEveryEntry(t *testing.T, plan *otari.Plan) {
	t.Helper()
	sources, targets := plan.SourceMasses(), plan.TargetMasses()
	sums, row := make([]float64, len(targets)), []float64(nil)
	for i, mass := range sources {
		row = plan.Row(row, i)
		if floats.Add(sums, row); !(math.Abs(floats.Sum(row)-mass) <= 1.02e-4*mass) {
			t.Fatalf("row %d has the mass %g, not %g", i, floats.Sum(row), mass)
		}
	}
	for j, mass := range targets {
		if !(math.Abs(sums[j]-mass) <= 1.02e-4*mass) {
			t.Fatalf("column %d has the mass %g, not %g", j, sums[j], mass)
		}
	}
}

// A budget of one byte makes the solver skip entries, where the default stores them all.
func TestSkippingEntriesGivesTheDenseResult(t *testing.T) {
	fixture.Slow(t)
	rounded := func(m *mat.Dense) *mat.Dense {
		return changed(Sample{Points: m}, func(_, _ int, value float64) float64 { return math.Round(value / 2) }).Points.(*mat.Dense)
	}
	solver := func(r otari.Regularizer, c otari.Constraint) Config {
		return Config{Solver: otari.Settings{Regularizer: r, Constraint: c}}
	}
	for k, c := range []struct {
		shape  fixture.Pair
		config Config
		ties   bool
	}{
		{fixture.Clusters(5), Config{}, true},
		{fixture.Clusters(100), solver(otari.Quadratic, otari.Source), false},
		{fixture.Clusters(20), solver(otari.Entropic, otari.Both), false},
		{fixture.Clusters(5), solver(otari.Quadratic, otari.Global), false},
		{fixture.FarCell(1e6), solver(otari.Entropic, otari.Target), false},
		{fixture.LogNormal, solver(otari.Quadratic, otari.Both), false},
		{fixture.Clusters(5), Config{Metric: Manhattan, Solver: otari.Settings{Constraint: otari.Global}}, false},
		{fixture.Clusters(20), Config{Refine: true, Solver: otari.Settings{Regularizer: otari.Quadratic, Constraint: otari.Target}}, false},
		{fixture.Clusters(20), Config{Refine: true}, false},
	} {
		t.Run(fmt.Sprint(k, " ", c.shape.Name), func(t *testing.T) {
			x, y := c.shape.Draw(uint64(k), 3100)
			if c.ties {
				x, y = rounded(x), rounded(y)
			}
			source, target := Sample{Points: x}, Sample{Points: rows.Take(y, rows.All(3037))}
			for i := range 3100 {
				source.Labels, source.Weights = append(source.Labels, int(math.Copysign(0.5, x.At(i, 0))+0.5)), append(source.Weights, float64(min(i%100, 1)))
			}
			dense := NewModel(c.config)
			want, err := dense.FitTransformContext(t.Context(), source, target)
			fixture.Check(t, err)
			c.config.Solver.MemoryBudget = 1
			sparse := NewModel(c.config)
			got, err := sparse.FitTransformContext(t.Context(), source, target)
			fixture.Check(t, err)
			checkEveryEntry(t, sparse.Plan())
			got.Sub(got, want)
			moved := floats.Norm(got.RawMatrix().Data, 1) / float64(len(got.RawMatrix().Data))
			if a, b := sparse.Plan().Cost(), dense.Plan().Cost(); !(math.Abs(a-b) < 2e-4*math.Abs(b) && moved < 0.01) {
				t.Errorf("cost %g against %g, and images differ by %g on average", a, b, moved)
			}
		})
	}
}

func TestSkippingEntriesKeepsItsBitsAndStops(t *testing.T) {
	fixture.Slow(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	x, y := fixture.Clusters(5).Draw(1, 3000)
	config := Config{Solver: otari.Settings{MemoryBudget: 1}}
	runtime.GOMAXPROCS(1)
	_, want := fitTransform(t, config, x, y)
	runtime.GOMAXPROCS(5)
	model, got := fitTransform(t, config, x, y)
	checkClose(t, "on more cores", got, want, 0)
	again, err := model.Transform(x)
	fixture.Check(t, err)
	checkClose(t, "as new points", again, want, 1e-3)
	var watcher phase.Watcher
	ctx, cancel := context.WithCancel(phase.Watch(t.Context(), &watcher))
	defer cancel()
	config.Solver.Progress = func(otari.Progress) {
		if p := watcher.Load(); p.Name != "first pass" || p.Done() != p.Total {
			t.Errorf("the first iteration ended at %d of %d in the %s", p.Done(), p.Total, p.Name)
		}
		cancel()
	}
	if err := NewModel(config).FitContext(ctx, Sample{Points: x}, Sample{Points: y}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

// With this many target points, rows are mapped against just those that they can reach.
func TestSparseMapsAreThoseOfWholeRows(t *testing.T) {
	fixture.Slow(t)
	x, y := fixture.Clusters(20).Draw(1, 3200)
	fresh := rows.Take(x, rows.All(100))
	fresh.Apply(func(i, _ int, value float64) float64 { return value + float64(i*i)/200 }, fresh)
	for _, settings := range []otari.Settings{{}, {Regularizer: otari.Quadratic, Constraint: otari.Both, MemoryBudget: 1}, {Constraint: otari.Global}} {
		model, images := fitTransform(t, Config{Solver: settings}, x, y)
		for _, i := range rows.Sample(3200, 50) {
			row, want := model.Plan().Row(nil, i), mat.NewDense(1, 8, nil)
			floats.Scale(1/floats.Sum(row), row)
			want.Mul(mat.NewDense(1, len(row), row), y)
			checkClose(t, "a fitted row", rows.Take(images, []int{i}), want, 1e-3)
		}
		got, err := model.Transform(fresh)
		fixture.Check(t, err)
		mapper, err := model.Plan().NewMapper(y)
		fixture.Check(t, err)
		want, err := mapper.MapNew(t.Context(), otari.NewPoints{Cost: otari.MatrixCost(fixture.SquaredDistances(fresh, y))})
		fixture.Check(t, err)
		checkClose(t, "new rows", got, want, 1e-3)
		alone, err := model.Transform(rows.Take(fresh, []int{77}))
		fixture.Check(t, err)
		checkClose(t, "a row by itself", alone, rows.Take(got, []int{77}), 0)
	}
}
