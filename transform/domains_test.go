package transform

import (
	"bytes"
	"errors"
	"path"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// stacked returns samples as the domains of one.
func stacked(parts ...Sample) (all Sample) {
	var cells []float64
	for k, part := range parts {
		cells, all.Labels = append(cells, mat.DenseCopyOf(part.Points).RawMatrix().Data...), append(all.Labels, part.Labels...)
		all.Domains = append(all.Domains, slices.Repeat([]int{k}, len(part.Labels))...)
	}
	all.Points = mat.NewDense(len(all.Labels), len(cells)/len(all.Labels), cells)
	return all
}

func percentRight(predicted, truth []int) float64 {
	return 100 * classify.Accuracy(predicted, truth, slices.Repeat([]float64{1 / float64(len(truth))}, len(truth)))
}

func TestDomainsAreAdaptedEach(t *testing.T) {
	fixture.Slow(t)
	three := []int{40, 40, 40}
	// Each is shifted by the gap between two classes, so pooling mixes those.
	sources := stacked(cloudOf(1, three, 4, 6), cloudOf(2, three, 4, 6, 6, -6, 0, 0), cloudOf(3, three, 4, 6, 0, 6, -6, 0),
		cloudOf(4, []int{0, 40, 40}, 4, 6, -6, 0, 6, 0), cloudOf(5, []int{1, 1, 1}, 4, 6, 30))
	targets := stacked(cloudOf(6, three, 4, 6, 1), cloudOf(7, three, 4, 6, 7, -5, 1, 1), cloudOf(8, three, 4, 6, 1, 7, -5, 1), cloudOf(9, []int{1, 1, 1}, 4, 6, -30))
	for name, k := range map[string]task{
		"sources": {"", sources, cloudOf(10, three, 4, 6, 2)}, "targets": {"", cloudOf(11, three, 4, 6), targets}, "both": {"", sources, targets},
	} {
		for _, config := range []Config{{Plain: true}, {Refine: true}, {Refine: true, Space: ModelSpace}, {Plain: true, Map: Linear}} {
			fitted := NewModel(config)
			images, err := fitted.FitTransformContext(t.Context(), k.source, k.target)
			fixture.Check(t, err)
			var file bytes.Buffer
			fixture.Check(t, fitted.Save(&file))
			model, err := Load(&file, LoadOptions{})
			fixture.Check(t, err)
			again, err := model.TransformContext(t.Context(), k.source)
			fixture.Check(t, err)
			checkClose(t, name+", as new rows", again, images, 0.01)
			queries, err := model.TransformTarget(k.target)
			fixture.Check(t, err)
			predicted, err := classify.Nearest(t.Context(), images, k.source.Labels, queries, 1)
			fixture.Check(t, err)
			if v, _ := model.Verdict(t.Context(), nil, nil); percentRight(predicted, k.target.Labels) < 90 || v.Harmful {
				t.Errorf("%s, %+v: accuracy %.0f; %v", name, config, percentRight(predicted, k.target.Labels), v)
			}
			source, _ := model.Samples()
			checkClose(t, "the fitted points", source.Points, k.source.Points, 1e-9)
		}
	}
}

func TestAPoorSourceCountsForLess(t *testing.T) {
	three := []int{60, 60, 60}
	for _, config := range []Config{{Plain: true}, {Refine: true}} {
		model := NewModel(config)
		fixture.Check(t, model.FitContext(t.Context(), stacked(cloudOf(1, three, 4, 8), cloudOf(2, three, 4, 0, 3), cloudOf(3, three, 4, 8, 5)), cloudOf(4, three, 4, 8, 1)))
		if r, _ := model.Report(); len(r.Domains) != 3 || r.Domains[1].Rows != 180 || r.Domains[1].Share > 0.7*min(r.Domains[0].Share, r.Domains[2].Share) {
			t.Errorf("refined %t: %v", config.Refine, r.Domains)
		}
	}
}

func TestAFeatureOfTheDomainAloneBecomesConstant(t *testing.T) {
	year := func(s Sample, value float64) Sample {
		return changed(s, func(_, k int, own float64) float64 { return []float64{own, own, value}[k] })
	}
	target, model := stacked(year(cloudOf(1, []int{30, 10}, 3, 5), 2020.1), year(cloudOf(2, []int{10, 33}, 3, 5), 2023.7)), NewModel(Config{Refine: true})
	fixture.Check(t, model.FitContext(t.Context(), cloudOf(3, []int{30, 30}, 3, 5), target))
	aligned, err := model.TransformTarget(target)
	if fixture.Check(t, err); floats.Min(mat.Col(nil, 2, aligned)) != floats.Max(mat.Col(nil, 2, aligned)) {
		t.Errorf("the years became %v", mat.Col(nil, 2, aligned))
	}
}

func TestDomainsRefuse(t *testing.T) {
	source, model := stacked(cloudOf(1, []int{20, 20}, 2, 5), cloudOf(2, []int{20, 20}, 2, 5, 3)), NewModel(Config{Plain: true})
	fixture.Check(t, model.FitContext(t.Context(), source, cloudOf(3, []int{20, 20}, 2, 5)))
	for name, domains := range map[string][]int{"none": nil, "new": slices.Repeat([]int{2}, 80), "missing": slices.Repeat([]int{-1}, 80), "short": {0}} {
		if _, err := model.TransformContext(t.Context(), Sample{Points: source.Points, Domains: domains}); !errors.Is(err, ErrDomain) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := model.FitContext(t.Context(), Sample{Points: source.Points, Domains: rows.All(80)}, source); !errors.Is(err, ErrDomain) {
		t.Errorf("IDs: %v", err)
	}
}

// Naming the domains should never cost over a point, and should gain where they differ as noise or cameras do.
func TestSeveralRealSources(t *testing.T) {
	fixture.Slow(t)
	leastGain := map[string]float64{"emg": -1, "music": 3.5, "office": 1.2}
	for _, names := range [][]string{
		{"emg/male0", "emg/male1", "emg/female0", "emg/female1"},
		{"music/original", "music/buccaneer2", "music/destroyerengine", "music/f16", "music/factory2"},
		{"office/amazon", "office/caltech", "office/dslr", "office/webcam"},
	} {
		var (
			all     []Sample
			classes []string
			scores  [2]float64
		)
		for _, name := range names {
			points, labels := fixture.Data(t, name)
			s := Sample{Points: points}
			for _, label := range labels {
				if !slices.Contains(classes, label) {
					classes = append(classes, label)
				}
				s.Labels = append(s.Labels, slices.Index(classes, label))
			}
			all = append(all, s)
		}
		for k, target := range all {
			apart := stacked(slices.Delete(slices.Clone(all), k, k+1)...)
			for way, source := range []Sample{apart, {Points: apart.Points, Labels: apart.Labels}} {
				model := NewModel(Config{Refine: true})
				fixture.Check(t, model.FitContext(t.Context(), source, target))
				table, err := model.TargetProbabilities(t.Context())
				fixture.Check(t, err)
				scores[way] += percentRight(classify.Likeliest(table), target.Labels) / float64(len(all))
			}
		}
		t.Logf("%v: %.1f by domain, %.1f pooled", names, scores[0], scores[1])
		if scores[0]-scores[1] < leastGain[path.Dir(names[0])] {
			t.Fail()
		}
	}
}

func TestRelaxingPassesOverOutliers(t *testing.T) {
	fixture.Slow(t)
	source, target := cloudOf(1, []int{300}, 5, 0), stacked(cloudOf(2, []int{250}, 5, 0, 1), cloudOf(3, []int{50}, 5, 0, 15))
	target.Domains = nil
	for _, config := range []Config{{Plain: true}, {Plain: true, Solver: otari.Settings{Regularizer: otari.Quadratic}}, {Plain: true, Solver: otari.Settings{Constraint: otari.Target}}, {Refine: true, Scale: NoScale, Space: ModelSpace}, {Plain: true, Map: Linear}} {
		for relax, drawn := range map[otari.Relaxation]bool{otari.Balanced: true, otari.RelaxTarget: false, otari.RelaxBoth: false} {
			config.Solver.Relax = relax
			model := NewModel(config)
			images, err := model.FitTransformContext(t.Context(), source, target)
			fixture.Check(t, err)
			far := rows.Where(rows.All(300), func(i int) bool { return floats.Sum(images.RawRowView(i))/5 > 3 })
			r, _ := model.Report()
			if (len(far) >= 3) != drawn || r.MinSourcePerplexity < r.Perplexity*(1-1e-4) || r.MinTargetPerplexity < r.TargetPerplexity*(1-1e-4) {
				t.Errorf("%+v: %d rows are drawn away, and the least perplexity is %g", config, len(far), r.MinSourcePerplexity)
			}
			if last := len(r.Dropped) - 1; !drawn && (len(r.Dropped[last].Rows) > 60 || !slices.Equal(r.Dropped[last].Rows[len(r.Dropped[last].Rows)-50:], rows.All(300)[250:])) {
				t.Errorf("%+v: dropped %+v", config, r.Dropped[last].Rows)
			}
		}
	}
}
