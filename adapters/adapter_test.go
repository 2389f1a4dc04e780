package adapters

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// csv reads a frame as users of gota do. Lines are separated by |.
var csv = fixture.Frame

func twoFrames() (source, target dataframe.DataFrame) {
	return csv("label,x,note,y|a,0,p,0.5|a,1,q,0.25|b,5,r,4.5|b,6,s,5.5"),
		csv("y,label,x|10.5,a,10|10.1,a,11|15.5,b,15|14.5,b,16|15,b,15.5|10,a,10.5")
}

func adapt(t *testing.T, config Config, source, target dataframe.DataFrame) dataframe.DataFrame {
	t.Helper()
	mapped, err := NewOTARIAdapter(config).FitTransform(source, target)
	fixture.Check(t, err)
	return mapped
}

func sameFeatures(a, b dataframe.DataFrame) bool {
	return slices.Equal(a.Col("x").Float(), b.Col("x").Float()) && slices.Equal(a.Col("y").Float(), b.Col("y").Float())
}

func TestOutputKeepsTheSourcesLayout(t *testing.T) {
	source, target := twoFrames()
	ids := []string{"007", "18446744073709551615", "1", "2"}
	widen := func(frame dataframe.DataFrame) dataframe.DataFrame {
		return frame.Mutate(series.New(ids, series.String, "id")).Mutate(series.New([]int{1, 2, 3, math.MaxInt}, series.Int, "batch"))
	}
	source = widen(source)
	mapped := adapt(t, Config{Label: "label", Plain: true, Keep: []string{"batch"}}, source, target)
	if !slices.Equal(mapped.Names(), source.Names()) || !reflect.DeepEqual(mapped.Drop([]string{"x", "y"}), source.Drop([]string{"x", "y"})) {
		t.Errorf("got %v", mapped)
	}
	// Each class goes to the mean of its three target rows, or very near.
	for i, want := range []float64{10.5, 10.5, 15.5, 15.5} {
		if got := mapped.Col("x").Float()[i]; !(math.Abs(got-want) < 0.1) {
			t.Errorf("row %d: x is %g, want %g", i, got, want)
		}
	}
	if freshSource, freshTarget := twoFrames(); !reflect.DeepEqual(source, widen(freshSource)) || !reflect.DeepEqual(target, freshTarget) {
		t.Error("an input changed")
	}
}

func TestOnlyTheTargetsFeaturesCount(t *testing.T) {
	source, target := twoFrames()
	want := adapt(t, Config{Label: "label", Plain: true}, source, target)
	for name, variant := range map[string]dataframe.DataFrame{
		"no labels":       target.Drop("label"),
		"shuffled labels": target.Mutate(series.New([]int{5, 4, 3, 2, 1, 0}, series.Int, "label")),
		"column order":    target.Select([]string{"x", "y", "label"}),
		"extra column":    target.Mutate(series.New([]int{5, 4, 3, 2, 1, 0}, series.Int, "id")),
	} {
		if !sameFeatures(adapt(t, Config{Label: "label", Plain: true}, source, variant), want) {
			t.Errorf("%s: the output changed", name)
		}
	}
	if !sameFeatures(adapt(t, Config{}, source.Mutate(series.New([]int{0, 1, 2, 3}, series.Int, "__index_level_0__")), target), want) {
		t.Error("an index changed the output")
	}
	spaced := csv("x,y|0, 0.5|1, 0.25|5, 4.5|6, 5.5")
	if !sameFeatures(adapt(t, Config{}, spaced, target), want) {
		t.Error("spaces changed the output")
	}
}

func TestFeaturesCanBeNamed(t *testing.T) {
	source, target := twoFrames()
	adapter := NewOTARIAdapter(Config{Features: []string{"y"}})
	mapped, err := adapter.FitTransform(source, target.Drop("x"))
	fixture.Check(t, err)
	if !slices.Equal(adapter.Features(), []string{"y"}) || !reflect.DeepEqual(mapped.Col("x"), source.Col("x")) || mapped.Col("y").Min() < 10 {
		t.Errorf("features %q gave %v", adapter.Features(), mapped)
	}
}

func TestWeightColumn(t *testing.T) {
	source, target := twoFrames()
	config := Config{Label: "label", Plain: true, Weight: "w"}
	weighted := target.Mutate(series.New([]float64{2, 2, 0, 2, 2, 0}, series.Float, "w"))
	if !sameFeatures(adapt(t, config, source, weighted), adapt(t, Config{Label: "label", Plain: true}, source, target.Subset([]int{0, 1, 3, 4}))) {
		t.Error("target rows of zero weight took part")
	}
	source = source.Mutate(series.New([]int{1, 0, 3, 1}, series.Int, "w"))
	if mapped := adapt(t, config, source, target); !reflect.DeepEqual(mapped.Col("w"), source.Col("w")) || mapped.Col("x").Min() < 10 {
		t.Errorf("got %v", mapped)
	}
}

func TestFailedFitKeepsThePreviousOne(t *testing.T) {
	source, target := twoFrames()
	adapter := NewOTARIAdapter(Config{Label: "label", Perplexity: 2})
	want, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	var infeasible *otari.RangeError
	if err := adapter.Fit(source.Drop("y"), target.Subset(0)); !errors.As(err, &infeasible) {
		t.Fatalf("got %v", err)
	}
	got, err := adapter.Transform(source)
	fixture.Check(t, err)
	for _, column := range []string{"x", "y"} {
		if !slices.EqualFunc(got.Col(column).Float(), want.Col(column).Float(), func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestNeedsAFit(t *testing.T) {
	source, _ := twoFrames()
	var adapter OTARIAdapter
	frame, transformErr := adapter.Transform(source)
	_, instancesErr := adapter.Instances(source)
	_, reportErr := adapter.Report()
	for _, err := range []error{transformErr, frame.Err, instancesErr, reportErr} {
		if !errors.Is(err, transform.ErrNotFitted) {
			t.Errorf("got %v", err)
		}
	}
}

func TestDataErrors(t *testing.T) {
	good, broken := csv("x,y|1,2|3,4|5,7"), errors.New("broken")
	type fault DataError
	for name, c := range map[string]struct {
		config         Config
		source, target dataframe.DataFrame
		want           fault
	}{
		"frame error":     {Config{}, dataframe.DataFrame{Err: broken}, good, fault{"source", "", -1, broken}},
		"zero frame":      {Config{}, good, dataframe.DataFrame{}, fault{"target", "", -1, otari.ErrEmpty}},
		"no rows":         {Config{}, good, good.Subset([]int{}), fault{"target", "", -1, otari.ErrEmpty}},
		"no feature":      {Config{}, good, good.Drop("y"), fault{"target", "y", -1, ErrNoColumn}},
		"no features":     {Config{}, csv("x|a"), csv("x|b"), fault{"source", "", -1, ErrNoFeatures}},
		"no label":        {Config{Label: "class"}, good, good, fault{"source", "class", -1, ErrNoColumn}},
		"no kept column":  {Config{Keep: []string{"id"}}, good, good, fault{"source", "id", -1, ErrNoColumn}},
		"no weight":       {Config{Weight: "w"}, good, good, fault{"source", "w", -1, ErrNoColumn}},
		"NaN":             {Config{}, good, csv("x,y|1,2|3,NaN"), fault{"target", "y", 1, ErrMissing}},
		"empty cell":      {Config{}, csv("x,y|1,2|,4"), good, fault{"source", "x", 1, ErrMissing}},
		"Inf":             {Config{}, good, csv("x,y|1.5,2|-Inf,4"), fault{"target", "x", 1, otari.ErrNotFinite}},
		"word in target":  {Config{}, good, csv("x,y|1,oops|3,4"), fault{"target", "y", 0, ErrNotNumeric}},
		"word in source":  {Config{}, csv("x,y|1,2|3,oops"), good, fault{"source", "y", 1, ErrNotNumeric}},
		"word in both":    {Config{}, csv("x,y|1,2|2,3|3,lost"), csv("x,y|1,lost"), fault{"source", "y", 2, ErrNotNumeric}},
		"digits as text":  {Config{}, good.Mutate(series.New([]string{"7", "8", "9"}, series.String, "y")), good, fault{"source", "y", -1, ErrAmbiguous}},
		"negative weight": {Config{Weight: "y"}, good, csv("x,y|1,2|3,-4"), fault{"target", "y", 1, otari.ErrWeight}},
		"huge":            {Config{}, good, csv("x,y|1,2|3,1e200"), fault{"target", "y", 1, otari.ErrMagnitude}},
	} {
		var got *DataError
		err := NewOTARIAdapter(c.config).Fit(c.source, c.target)
		if !errors.As(err, &got) || got.Table != c.want.Table || got.Column != c.want.Column || got.Row != c.want.Row || !errors.Is(err, c.want.Err) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	if err := NewOTARIAdapter(Config{Label: "x", Features: []string{"x"}}).Fit(good, good); !errors.Is(err, otari.ErrSettings) {
		t.Errorf("the label as a feature: got %v", err)
	}
}

func TestPerplexityColumn(t *testing.T) {
	source, target := twoFrames()
	source = source.Mutate(series.New([]float64{3.5, 4, 5, 5.5}, series.Float, "k"))
	adapter := NewOTARIAdapter(Config{Label: "label", Plain: true, PerplexityColumn: "k"})
	mapped, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }
	if got := adapter.Plan().SourcePerplexities(); !near(got[0], 3.5) || got[1] < 4 || !near(got[2], 5) || !near(got[3], 5.5) {
		t.Errorf("perplexities %v", got)
	}
	if again, err := adapter.Transform(source); err != nil || !slices.EqualFunc(again.Col("x").Float(), mapped.Col("x").Float(), near) {
		t.Errorf("Transform gives %v, and FitTransform %v", again, mapped)
	}
	err = adapter.Fit(source, target.Subset([]int{0, 1, 2, 3}))
	if want := `source, column "k", row 3 (index 2): perplexity 5 is outside the feasible range [1, 4]`; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
