package adapters

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// differing returns frames that share x and y. In both, the other features follow the class.
func differing() (source, target dataframe.DataFrame) {
	return csv("id,x,old,y,tool,label|1,0,100,0.5,saw,a|2,1,101,0.25,saw,a|3,0.5,102,0,saw,a|4,5,200,4.5,axe,b|5,6,201,5.5,axe,b|6,5.5,202,5,axe,b"),
		csv("kind,Y,new,serial,x|p,10.5,-1,1,10|p,10.1,-2,2,11|q,15.5,31,3,15|q,14.5,32,4,16|q,15,33,5,15.5|p,10,-3,6,10.5")
}

func TestSharedFeaturesCarryTheOthers(t *testing.T) {
	source, target := differing()
	for _, config := range []Config{{Refine: true}, {Plain: true, Perplexity: 2}, {Plain: true, Perplexity: 2, Map: transform.Linear}, {Refine: true, Impute: true}} {
		config.Label, config.SharedFeatures, config.AutoCategorical = "label", true, true
		fitted := NewOTARIAdapter(config)
		mapped, err := fitted.FitTransform(source, target)
		fixture.Check(t, err)
		var file bytes.Buffer
		fixture.Check(t, fitted.Save(&file))
		adapter, err := Load(&file, transform.LoadOptions{})
		fixture.Check(t, err)
		again, _ := adapter.Transform(source.Drop("old"))
		mirror, _ := adapter.TransformTarget(target)
		back, _ := adapter.InverseTransform(target)
		for want, frame := range map[*[]string]dataframe.DataFrame{
			{"id", "x", "y", "kind", "new", "tool", "label"}: again, {"x", "y", "kind", "serial", "new"}: mirror, {"Y", "serial", "x", "old"}: back,
		} {
			if !slices.Equal(frame.Names(), *want) {
				t.Fatalf("%+v: got %v, want the columns %q", config, frame, *want)
			}
		}
		if !slices.Equal(mapped.Names(), again.Names()) || !slices.Equal(mapped.Col("kind").Records(), []string{"p", "p", "p", "q", "q", "q"}) ||
			mapped.Col("new").Subset([]int{0, 1, 2}).Max() > 0 || mapped.Col("new").Subset([]int{3, 4, 5}).Min() < 30 {
			t.Errorf("%+v: mapped to %v", config, mapped)
		}
		if back.Col("old").Float()[0] > 110 || back.Col("old").Float()[2] < 190 {
			t.Errorf("%+v: mapped back to %v", config, back)
		}
		if report, _ := adapter.Report(); report.Filled != nil || !slices.Equal(mirror.Col("new").Float(), target.Col("new").Float()) {
			t.Errorf("%+v: filled %v; the target became %v", config, report.Filled, mirror)
		}
	}
}

func TestSharedFeaturesMakeGridsThatMatch(t *testing.T) {
	source, target := differing()
	for in, width := range map[transform.Space]int{transform.DataSpace: 4, transform.ModelSpace: 3} {
		adapter := NewOTARIAdapter(Config{Label: "label", Refine: true, SharedFeatures: true, Space: in})
		mapped, err := adapter.FitTransform(source, target)
		fixture.Check(t, err)
		train, err := adapter.Instances(mapped)
		fixture.Check(t, err)
		test, err := adapter.TargetInstances(target)
		fixture.Check(t, err)
		if len(train.AllAttributes()) != width || !reflect.DeepEqual(train.AllAttributes(), test.AllAttributes()) {
			t.Errorf("%v: %v and %v", in, train.AllAttributes(), test.AllAttributes())
		}
	}
}

func TestSharedFeaturesNeedOne(t *testing.T) {
	source, target := differing()
	for _, features := range [][]string{nil, {"old", "new"}} {
		err := NewOTARIAdapter(Config{SharedFeatures: true, Features: features}).Fit(source, target.Select("new"))
		if !errors.Is(err, ErrNoFeatures) {
			t.Errorf("%q: %v", features, err)
		}
	}
}

// A model of men's incomes is to serve women.
func TestInverseOfARealMixedTable(t *testing.T) {
	fixture.Slow(t)
	read := func(name string) dataframe.DataFrame {
		return dataframe.LoadRecords(fixture.Records(t, fixture.Shared(t, "data/mixed/adult/"+name+".csv.gz")))
	}
	source, target := read("male"), read("female")
	adapter := NewOTARIAdapter(Config{Label: "label", Refine: true, AutoCategorical: true, Impute: true})
	fixture.Check(t, adapter.Fit(source, target))
	back, err := adapter.InverseTransform(target)
	fixture.Check(t, err)
	for column, most := range map[string]float64{"occupation": 0.05, "race": 0.01} {
		before, after := target.Col(column).Records(), back.Col(column).Records()
		if changed := rows.Where(rows.All(len(before)), func(i int) bool { return before[i] != after[i] }); float64(len(changed)) > most*float64(len(before)) {
			t.Errorf("%s changes in %d of %d rows", column, len(changed), len(before))
		}
	}
	// The frozen model is a vote of 15 neighbors, by the source's standardized features.
	rich := slices.Index(adapter.Classes(), ">50K")
	positives := func(frame dataframe.DataFrame) (predicted, truth float64) {
		m, err := adapter.Matrices(source, frame)
		fixture.Check(t, err)
		x, y := mat.DenseCopyOf(m.Source.Points), mat.DenseCopyOf(m.Target.Points)
		scaler := space.Standard(x, space.Equal(source.Nrow()))
		scaler.Coding = space.NewCoding(space.Even(x), space.Even(x), adapter.Model().Config().Categorical, nil)
		distances := fixture.SquaredDistances(scaler.Apply(y), scaler.Apply(x))
		for j, label := range m.Target.Labels {
			votes := rows.Pick(m.Source.Labels, rows.Least(nil, distances.RawRowView(j), 15))
			predicted += map[bool]float64{true: 100}[len(rows.Where(votes, func(class int) bool { return class == rich })) > 7] / float64(frame.Nrow())
			truth += map[bool]float64{true: 100}[label == rich] / float64(frame.Nrow())
		}
		return predicted, truth
	}
	before, truth := positives(target)
	after, _ := positives(back)
	t.Logf("positives: %.1f before, %.1f after, %.1f in truth", before, after, truth)
	if math.Abs(after-truth) > math.Abs(before-truth) {
		t.Fail()
	}
}
