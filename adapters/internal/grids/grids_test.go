package grids

import (
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

// maker returns that of a table which is fitted to itself.
func maker(t *testing.T) (Maker, *table.Table) {
	own, err := table.New(table.Source, fixture.Frame("x,flat,label|-1.5,1,10|2.5,1,9|4.5,1,10"))
	fixture.Check(t, err)
	s, err := columns.Decide(columns.Request{Label: "label"}, own, own)
	fixture.Check(t, err)
	f := frames.NewFit(s, transform.NewModel(transform.Config{Plain: true}))
	sample, err := f.Fitting(own, transform.SourceSide, true)
	fixture.Check(t, errors.Join(err, f.Model.Fit(sample, sample)))
	return NewMaker(f), own
}

func TestEachFormGivesItsLabelsBack(t *testing.T) {
	m, own := maker(t)
	for form, want := range map[Form]string{
		CategoricalClass: "-1.5 1 10", CodedClass: "-1.5 1 1", NumericClass: "-1.5 10", Liblinear: "0 1.5 1 0 1 1",
	} {
		grid, err := m.Instances(own, form)
		fixture.Check(t, err)
		frame, err := Frame(table.Input, grid)
		fixture.Check(t, err)
		var first []string
		for k := range frame.Ncol() {
			first = append(first, cell.Text(frame.Elem(0, k)))
		}
		if got := strings.Join(first, " "); got != want {
			t.Errorf("%v: the first row is %s, want %s", form, got, want)
		}
		labels, err := m.Labels(grid, form)
		fixture.Check(t, err)
		if want := own.Texts("label"); !slices.Equal(labels, want) {
			t.Errorf("%v: got the labels %q, want %q", form, labels, want)
		}
	}
}

func TestAViewIsReadThroughItsRows(t *testing.T) {
	m, own := maker(t)
	grid, err := m.Instances(own, CategoricalClass)
	fixture.Check(t, err)
	frame, err := Frame(table.Input, base.NewInstancesViewFromVisible(grid, []int{2, 2}, grid.AllAttributes()))
	fixture.Check(t, err)
	if got, want := frame.Col("x").Float(), []float64{4.5, 4.5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// panicking is a classifier that fails as golearn's do.
type panicking struct{ base.Classifier }

func (panicking) Fit(base.FixedDataGrid) error { panic("k exceeds the rows") }

func TestALearnersPanicIsAnError(t *testing.T) {
	m, own := maker(t)
	err := (&Learner{Inner: panicking{}}).Train(m, own, CategoricalClass)
	if err == nil || !strings.Contains(err.Error(), "k exceeds the rows") {
		t.Errorf("got %v, want the cause of the panic", err)
	}
}

func TestAFileThatCannotBeRemovedSpoilsNothing(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	t.Cleanup(func() { removeAll = os.RemoveAll })
	tries := 0
	removeAll = func(string) error {
		tries++
		return errors.New("it is in use")
	}
	if err := new(Learner).withScratchFile(func(string) error { return nil }); err != nil || tries != 2 {
		t.Errorf("got %v after %d tries", err, tries)
	}
}

func TestWhichZerosWereEmptyCells(t *testing.T) {
	for name, c := range map[string]struct {
		value func(x float64) float64
		want  bool
	}{
		"a temperature":     {func(x float64) float64 { return 22 + x }, true},
		"noise":             {func(x float64) float64 { return x }, true},
		"an amount":         {func(x float64) float64 { return math.Exp(3 * x) }, false},
		"whole differences": {func(x float64) float64 { return math.Round(20 * x) }, false},
		"a flag":            {func(float64) float64 { return 1 }, false},
	} {
		values := make([]float64, 200)
		for i := range values {
			if i%10 != 3 {
				values[i] = c.value(math.Sin(float64(i + 1)))
			}
		}
		if got := firstBlank(values); got == 3 != c.want {
			t.Errorf("%s: got %d", name, got)
		}
	}
}
