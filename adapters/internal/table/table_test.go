package table

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func tableOf(t *testing.T, text string) *Table {
	own, err := New(Input, fixture.Frame(text))
	fixture.Check(t, err)
	return own
}

func TestColumnsAreFoundWhateverTheirSpelling(t *testing.T) {
	own := tableOf(t, "Leaf Length,b|1.5,x|2,y")
	if got := own.Texts("leaf_length"); !slices.Equal(got, []string{"1.5", "2"}) {
		t.Errorf("got %q", got)
	}
	err := own.Require("b", "leaf lenght", "c")
	if want := `did you mean "Leaf Length"?, nor "c"`; !errors.Is(err, ErrNoColumn) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestABadCellIsNamed(t *testing.T) {
	for text, want := range map[string]error{"oops": ErrNotNumeric, "NA": ErrMissing, "1e999": otari.ErrNotFinite} {
		_, err := tableOf(t, "a,b|1,2|3,"+text).Matrix(false, "a", "b")
		fault, ok := errors.AsType[*DataError](err)
		if !ok || !errors.Is(err, want) {
			t.Fatalf("%s: got %v, want %v", text, err, want)
		}
		if fault.Column != "b" || fault.Row != 1 {
			t.Errorf("%s: got %v, want column b and row 1", text, err)
		}
	}
	m, err := tableOf(t, "a|1|NA").Matrix(true, "a")
	if err != nil || !math.IsNaN(m.At(1, 0)) {
		t.Errorf("an allowed gap: got %v, %v", m, err)
	}
}

func TestReplacePlacesColumns(t *testing.T) {
	column := func(name string) Column {
		return Column{series.New([]float64{0}, series.Float, name), mat.NewDense(1, 1, []float64{7}), 0}
	}
	for _, c := range []struct {
		names   []string
		with    [][]Column
		reorder bool
		want    string
	}{
		{[]string{"a", "b"}, [][]Column{{column("a")}, {column("b")}}, false, "B id A"},
		{[]string{"a", "b"}, [][]Column{{column("a")}, {column("b")}}, true, "a id b"},
		{[]string{"a", "b"}, [][]Column{{column("a=1"), column("a=2")}, nil}, false, "id a=1 a=2"},
		{[]string{"b", "new"}, [][]Column{{column("b")}, {column("new")}}, false, "B new id A"},
		{[]string{"new"}, [][]Column{{column("new")}}, false, "B id A new"},
	} {
		frame, err := tableOf(t, "B,id,A|1,x,2").Replace(c.names, c.with, c.reorder)
		fixture.Check(t, err)
		if got := strings.Join(frame.Names(), " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
		if got := frame.Col(c.with[0][0].Name).Float()[0]; got != 7 {
			t.Errorf("%s: the new column has %g, want 7", c.want, got)
		}
	}
}
