package otaribeam

import (
	"reflect"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/fixture"
)

// example returns a value of the type that is not its zero.
func example(t *testing.T, kind reflect.Type) reflect.Value {
	value := reflect.New(kind).Elem()
	switch kind.Kind() {
	case reflect.Bool:
		value.SetBool(true)
	case reflect.String:
		value.SetString("x")
	case reflect.Int, reflect.Int64, reflect.Float64:
		value.Set(reflect.ValueOf(1).Convert(kind))
	case reflect.Slice:
		value.Set(reflect.Append(value, example(t, kind.Elem())))
	case reflect.Map:
		value.Set(reflect.MakeMap(kind))
		value.SetMapIndex(example(t, kind.Key()), example(t, kind.Elem()))
	case reflect.Func:
		value.Set(reflect.MakeFunc(kind, nil))
	case reflect.Interface:
		value.Set(reflect.ValueOf(penalty{}))
	default:
		t.Fatalf("no example of %v", kind)
	}
	return value
}

type penalty struct{}

func (penalty) Value(p float64) float64      { return p * p }
func (penalty) Derivative(p float64) float64 { return 2 * p }
func (penalty) Inverse(u float64) float64    { return u / 2 }

func TestEverySettingReachesTheWorkersOrIsRefused(t *testing.T) {
	for field := range reflect.TypeFor[adapters.Config]().Fields() {
		if field.Name == "Progress" { // It changes no result.
			continue
		}
		var sent, received adapters.Config
		reflect.ValueOf(&sent).Elem().FieldByName(field.Name).Set(example(t, field.Type))
		_, s := beam.NewPipelineWithRoot()
		rows := beam.CreateList(s, domain(1, 3, 0))
		if _, _, err := Fit(s, sent, rows, rows); err != nil {
			if kind := field.Type.Kind(); kind != reflect.Func && kind != reflect.Interface {
				t.Errorf("%s: %v", field.Name, err)
			}
			continue
		}
		if fixture.Check(t, thaw(must(freeze(sent)), &received)); !reflect.DeepEqual(received, sent) {
			t.Errorf("%s was lost", field.Name)
		}
	}
}
