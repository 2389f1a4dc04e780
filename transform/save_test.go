package transform

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

type square struct{}

func (square) Value(p float64) float64      { return p * p }
func (square) Derivative(p float64) float64 { return 2 * p }
func (square) Inverse(u float64) float64    { return u / 2 }

// everyKind returns settings that between them use every part of a model.
func everyKind() []Config {
	configs := []Config{
		{Refine: true}, {Refine: true, Solver: otari.Settings{MemoryBudget: 1, Constraint: otari.Both}},
		{Refine: true, Solver: otari.Settings{Regularizer: otari.None}}, {SemiSupervised: true}, {AutoPerplexity: true},
		{Map: Quantile}, {Map: Quantile, Refine: true, Space: ModelSpace},
		{ClassShares: []float64{2, 1, 1}, Solver: otari.Settings{Regularizer: otari.Quadratic, Constraint: otari.Global}},
		{Refine: true, Space: ModelSpace}, {Refine: true, Metric: Cosine}, {Scale: Common}, {Space: ModelSpace, Solver: otari.Settings{Regularizer: otari.None}},
		{Scale: StandardizeNormalize}, {Metric: Cosine}, {Metric: Manhattan},
		{Distance: func(a, b []float64) float64 { return floats.Distance(a, b, 3) }},
		{Solver: otari.Settings{Penalty: square{}}}, {Solver: otari.Settings{Method: otari.Dykstra}},
		{Solver: otari.Settings{Regularizer: otari.None}, Scale: Standardize}, {Solver: otari.Settings{Perplexity: 21}},
	}
	for _, config := range configs {
		if config.refines() && config.Map == AutoMap {
			config.Map = Barycentric
			configs = append(configs, config)
		}
	}
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic} {
		for _, constraint := range []otari.Constraint{otari.Source, otari.Target, otari.Both, otari.Global} {
			configs = append(configs, Config{Solver: otari.Settings{Regularizer: regularizer, Constraint: constraint, Perplexity: 4}})
		}
	}
	for k := range configs {
		configs[k].Plain = !configs[k].refines()
	}
	return configs
}

func smallTask() task { return task{"", blobs(1, 24, even, unchanged), blobs(2, 21, even, shifted)} }

func savedBytes(t testing.TB, model *Model) []byte {
	var file bytes.Buffer
	fixture.Check(t, model.Save(&file))
	return file.Bytes()
}

func TestEveryModelMapsNewRowsAndSaves(t *testing.T) {
	k, fresh := smallTask(), fixture.Points(fixture.Gaussian, 9, 7, 4)
	for i, config := range everyKind() {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			must := func(m *mat.Dense, err error) *mat.Dense { fixture.Check(t, err); return m }
			model := NewModel(config)
			fitted := must(model.FitTransformContext(t.Context(), k.source, Sample{Points: k.target.Points, Labels: k.firstLabels(1)}))
			checkClose(t, "with labels", must(model.TransformContext(t.Context(), k.source)), fitted, 2e-3)
			checkClose(t, "without labels", must(model.Transform(k.source.Points)), fitted, 2e-3)
			checkClose(t, "alone", must(model.Transform(fixture.Rows(fresh, 3))), fixture.Rows(must(model.Transform(fresh)), 3), 0)

			// Unless it is a correction, the inverse is the barycentric map of the plan's columns.
			plan := mat.NewDense(24, 21, nil)
			for i := range 24 {
				plan.SetRow(i, model.Plan().Row(nil, i))
			}
			var want mat.Dense
			want.Mul(plan.T(), k.source.Points)
			if !config.refines() || config.Map == Barycentric {
				checkClose(t, "inverse", must(model.WithSpace(DataSpace).InverseTransform(k.target.Points)), fixture.Affine(&want, 21, 0), 2e-3)
			}
			checkClose(t, "inverse alone", must(model.InverseTransform(fixture.Rows(fresh, 3))), fixture.Rows(must(model.InverseTransform(fresh)), 3), 0)

			file := savedBytes(t, model)
			loaded, err := Load(bytes.NewReader(file), LoadOptions{Distance: config.Distance, Penalty: config.Solver.Penalty})
			fixture.Check(t, err)
			checkClose(t, "loaded", must(loaded.Transform(fresh)), must(model.Transform(fresh)), 0)
			checkClose(t, "loaded inverse", must(loaded.InverseTransform(fresh)), must(model.InverseTransform(fresh)), 0)
			checkClose(t, "loaded target", must(loaded.TransformTarget(fresh)), must(model.TransformTarget(fresh)), 0)
			if config.refines() {
				checkClose(t, "loaded classes", must(loaded.TargetProbabilities(t.Context())), must(model.TargetProbabilities(t.Context())), 0)
			}
			before, _ := model.Report()
			after, _ := loaded.Report()
			if before.Seconds = 0; !reflect.DeepEqual(before, after) || !bytes.Equal(savedBytes(t, loaded), file) {
				t.Errorf("saved %+v, loaded %+v", before, after)
			}
			if _, err := Load(bytes.NewReader(file), LoadOptions{}); (err != nil && strings.Contains(err.Error(), "supplied again")) != (config.Distance != nil || config.Solver.Penalty != nil) {
				t.Errorf("without options: %v", err)
			}
		})
	}
}

func TestLabelOfANewRowCounts(t *testing.T) {
	k := shiftedTask()
	model, _ := k.adapt(t, Config{Refine: true, Map: Barycentric}, nil)
	images, err := model.TransformContext(t.Context(), Sample{Points: mat.NewDense(3, 4, slices.Repeat([]float64{1, 1, 1, 0}, 3)), Labels: even})
	fixture.Check(t, err)
	for class := range 3 {
		if floats.MaxIdx(mat.Col(nil, class, images)) != class {
			t.Errorf("images %v", mat.Formatted(images))
		}
	}
}

func TestUnfittedHalfMapsAsWell(t *testing.T) {
	usps := sharedTasks(t)[1]
	var halves [2]task
	for h := range halves {
		half := slices.DeleteFunc(rows.All(len(usps.source.Labels)), func(i int) bool { return i%2 != h })
		p, err := usps.source.check("", Config{})
		fixture.Check(t, err)
		halves[h] = task{"", sampleOf(p.Subset(half)), usps.target}
	}
	model, fitted := halves[0].adapt(t, Config{}, nil)
	images, err := model.Transform(halves[1].source.Points)
	fixture.Check(t, err)
	other := halves[1].score(t, images, nil)
	if t.Logf("fitted half %.1f, other half %.1f", fitted, other); !(math.Abs(other-fitted) <= 3) {
		t.Fail()
	}
}

func TestDamagedFiles(t *testing.T) {
	model, _ := smallTask().adapt(t, Config{Plain: true}, nil)
	file := savedBytes(t, model)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for at := range file {
		changed, want := slices.Clone(file), ErrDamaged
		if changed[at] ^= 0x40; at >= 8 && at < 16 {
			want = ErrVersion
		}
		if _, err := Load(bytes.NewReader(changed), LoadOptions{}); !errors.Is(err, want) {
			t.Fatalf("byte %d changed: got %v", at, err)
		}
		if _, err := Load(bytes.NewReader(file[:at]), LoadOptions{}); !errors.Is(err, ErrDamaged) {
			t.Fatalf("cut at %d: got %v", at, err)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > uint64(20*len(file)*len(file)) {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

// FuzzLoad gives changed sections a valid checksum, to reach the checks behind it.
func FuzzLoad(f *testing.F) {
	k := task{"", blobs(1, 4, even, unchanged), blobs(2, 3, even, shifted)}
	for _, config := range []Config{{}, {Refine: true, Scale: Standardize}, {Refine: true, Space: ModelSpace}, {Solver: otari.Settings{Regularizer: otari.None}}} {
		model, _ := k.adapt(f, config, nil)
		file, err := codec.Capture(model.Save)
		fixture.Check(f, err)
		f.Add(file.Model)
	}
	withLevels, levels := NewModel(Config{Categorical: []int{0}, Impute: true}), mat.NewDense(3, 4, []float64{0, 1, 2, 3, 1, 1, 0, 2, math.NaN(), 5, 1, 1})
	fixture.Check(f, withLevels.Fit(levels, levels))
	file, err := codec.Capture(withLevels.Save)
	fixture.Check(f, err)
	f.Add(file.Model)
	f.Fuzz(func(t *testing.T, section []byte) {
		model, err := Load(codec.File{Version: codec.Version, Model: section}.Reader(), LoadOptions{})
		if err != nil {
			return
		}
		for _, apply := range []func(mat.Matrix) (*mat.Dense, error){model.Transform, model.InverseTransform} {
			for _, points := range []mat.Matrix{k.source.Points, levels} {
				if images, err := apply(points); err == nil && floats.HasNaN(images.RawMatrix().Data) {
					t.Error("NaN without an error")
				}
			}
		}
	})
}
