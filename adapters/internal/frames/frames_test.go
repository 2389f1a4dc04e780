package frames

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func tableOf(t *testing.T, name, text string) *table.Table {
	own, err := table.New(name, fixture.Frame(text))
	fixture.Check(t, err)
	return own
}

// fitted returns a plain fit with a number and a category, and its source.
func fitted(t *testing.T, space transform.Space) (*Fit, *table.Table) {
	source := tableOf(t, table.Source, "x,color,w,label|0,red,1,a|1,red,1,a|5,blue,2,b|6,blue,1,b")
	target := tableOf(t, table.Target, "color,x|red,10|red,11|blue,15|blue,16")
	s, err := columns.Decide(columns.Request{Label: "label", Weight: "w", AutoCategorical: true}, source, target)
	fixture.Check(t, err)
	f := NewFit(s, transform.NewModel(transform.Config{Plain: true, Space: space, Categorical: s.Where(s.IsCategory)}))
	x, sourceErr := f.Fitting(source, transform.SourceSide, true)
	y, targetErr := f.Fitting(target, transform.TargetSide, false)
	fixture.Check(t, errors.Join(sourceErr, targetErr, f.Model.Fit(x, y)))
	return f, source
}

func TestNewRowsAreReadByTheSchema(t *testing.T) {
	f, _ := fitted(t, transform.DataSpace)
	sample, err := f.Rows(tableOf(t, table.Input, "Label,COLOR,x|B,red,1|c,pink,2|,?,3"), transform.SourceSide)
	fixture.Check(t, err)
	if want := mat.NewDense(3, 2, []float64{1, 1, 2, 2, 3, transform.MissingLevel}); !mat.Equal(sample.Points, want) {
		t.Errorf("got the points %v, want %v", sample.Points, want)
	}
	if want := []int{1, 2, -1}; !slices.Equal(sample.Labels, want) {
		t.Errorf("got the labels %v, want %v", sample.Labels, want)
	}
}

func TestOutputHasTheColumnsOfItsSpace(t *testing.T) {
	for space, want := range map[transform.Space]string{
		transform.DataSpace: "x color w label", transform.ModelSpace: "x color=blue color=red w label",
	} {
		f, source := fitted(t, space)
		sample, err := f.Rows(source, transform.SourceSide)
		fixture.Check(t, err)
		images, err := f.Model.Transform(sample)
		fixture.Check(t, err)
		mapped, err := f.Mapped(t.Context(), source, sample, images)
		fixture.Check(t, err)
		if got := strings.Join(mapped.Names(), " "); got != want {
			t.Errorf("%v: got %s, want %s", space, got, want)
		}
		if got := mapped.Col("x").Float(); !slices.Equal(got, mat.Col(nil, 0, images)) {
			t.Errorf("%v: x is %v, and not its images", space, got)
		}
	}
}

func TestAMatrixErrorIsPutToItsColumn(t *testing.T) {
	f, _ := fitted(t, transform.DataSpace)
	for want, input := range map[string]otari.InputError{
		"target w":     {Input: "target", Part: otari.Weights, Column: -1},
		"input color":  {Input: "input", Column: 1},
		"target label": {Input: "target", Column: -1, Err: transform.ErrLabels},
	} {
		fault, _ := errors.AsType[*table.DataError](f.Explain(&input, table.Input))
		if got := fault.Table + " " + fault.Column; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The sheet's own column of that name must not be taken for the table's.
func TestASheetGoesBackIntoATableWithAColumnRow(t *testing.T) {
	f, _ := fitted(t, transform.DataSpace)
	for _, name := range []string{"row", "Row"} {
		target := tableOf(t, table.Target, name+",color,x|70,red,10|80,red,11|90,blue,15")
		sheet, err := f.Sheet(target, []int{2, 0})
		fixture.Check(t, err)
		if got, want := strings.Join(sheet.Names(), " "), "row label "+name+"_ color x"; got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		filled, err := table.New("labels", sheet.Mutate(series.New([]string{"b", "a"}, series.String, "label")))
		fixture.Check(t, err)
		labeled, err := AddLabels(target, filled, "label")
		fixture.Check(t, err)
		if got, want := labeled.Col("label").Records(), []string{"a", "", "b"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
