package flags

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/pflag"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

// everySetting holds command lines that between them set every field of a Config.
var everySetting = []string{
	"--label label --weight w --keep id,least --refine --class-shares a=1,b=2 --metric manhattan --scale standardize",
	"--label label --semi-supervised --perplexity auto --regularizer quadratic --memory 7 --space model",
	"--keep id --perplexity-column least --constraint both --perplexity 1.5 --target-perplexity 1.25",
	"--features x,least --map quantile",
	"--features shared --label label --plain",
	"--method dykstra --tolerance 0.01 --max-iterations 99999 --sample 500",
	"--categorical auto,least --missing impute --na-values none,-5",
	"--label least --regression --map linear --domain w --relax both --relax-cost 3",
}

// hasFlag reports whether a field can have one. Code cannot, and the command makes no Grid.
func hasFlag(field reflect.StructField) bool {
	return field.Type.Kind() != reflect.Func && field.Type.Kind() != reflect.Interface && field.Name != "Grid"
}

func parse(t *testing.T, line string) adapters.Config {
	var (
		fit  Fit
		read Read
		set  pflag.FlagSet
	)
	fit.Register(&set)
	read.Register(&set)
	fixture.Check(t, set.Parse(strings.Fields(line)))
	fixture.Check(t, read.Check(&set))
	fixture.Check(t, fit.Check(&set, &read))
	return fit.Config
}

func TestEverySettingHasAFlag(t *testing.T) {
	for field := range reflect.TypeFor[adapters.Config]().Fields() {
		sets := func(line string) bool { return !reflect.ValueOf(parse(t, line)).FieldByName(field.Name).IsZero() }
		if hasFlag(field) && !slices.ContainsFunc(everySetting, sets) {
			t.Errorf("no line of everySetting sets %s", field.Name)
		}
	}
}

func TestAutoIsTheRecommendedConfigUnlessOverridden(t *testing.T) {
	if got := parse(t, "--label y --auto"); !reflect.DeepEqual(got, adapters.RecommendedConfig("y")) {
		t.Errorf("got %+v", got)
	}
	for given, meant := range map[string]string{
		"":                      "--categorical auto --missing impute --features shared",
		"--refine=false":        "--plain --categorical auto --missing impute --features shared",
		"--regression":          "--regression --categorical auto --missing impute --features shared",
		"--categorical c":       "--categorical c --missing impute --features shared",
		"--missing error":       "--categorical auto --features shared",
		"--features a --keep b": "--categorical auto --missing impute --features a --keep b",
	} {
		if got, want := parse(t, "--label y "+given+" --auto"), parse(t, "--label y "+meant); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", given, got, want)
		}
	}
}

// An adapter saves its settings in its model, so this also shows that they reach it.
func TestEverySettingIsSaved(t *testing.T) {
	frame := dataframe.ReadCSV(strings.NewReader("id,x,w,least,label\n1,0,1,1.5,a\n2,1,2,1.5,a\n3,5,1,1.5,b\n4,6,1,1.5,b\n5,7,1,1.5,b"))
	configs := []adapters.Config{{Features: []string{"x"}, Grid: adapters.Liblinear}}
	for _, line := range everySetting {
		configs = append(configs, parse(t, line))
	}
	for _, config := range configs {
		var file bytes.Buffer
		adapter := adapters.NewOTARIAdapter(config)
		fixture.Check(t, adapter.Fit(frame, frame))
		fixture.Check(t, adapter.Save(&file))
		loaded, err := adapters.Load(&file, transform.LoadOptions{})
		if fixture.Check(t, err); !reflect.DeepEqual(loaded.Config(), config) {
			t.Errorf("saved %+v, loaded %+v", config, loaded.Config())
		}
	}
}

func TestAnAdapterHasEverySettingOfItsModel(t *testing.T) {
	var model transform.Config
	for _, settings := range []any{model, model.Solver} {
		for field := range reflect.TypeOf(settings).Fields() {
			if _, ok := reflect.TypeFor[adapters.Config]().FieldByName(field.Name); !ok && field.Name != "Solver" {
				t.Errorf("adapters.Config lacks %s", field.Name)
			}
		}
	}
}
