package costs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

type dense struct{ *mat.Dense }

func (d dense) Rows(dst []float64, first int) {
	copy(dst, d.RawMatrix().Data[first*d.RawMatrix().Cols:])
}

func read(t *testing.T, table *Table) *mat.Dense {
	all := mat.NewDense(table.Rows, table.Columns, nil)
	table.NewReader().Each(t.Context(), 0, table.Rows, all.SetRow)
	return all
}

func TestStoredAndStreamedTablesAgree(t *testing.T) {
	want := fixture.Points(fixture.Gaussian, 1, 301, 77)
	stored, err := Store(t.Context(), dense{want})
	fixture.Check(t, err)
	someRows, someColumns := []int{0, 5, 300}, []int{2, 76}
	for _, table := range []*Table{stored, Stream(dense{want})} {
		if !mat.Equal(read(t, table), want) || !mat.Equal(read(t, table.Transpose(dense{mat.DenseCopyOf(want.T())})), want.T()) {
			t.Error("the table or its transpose differs from the source")
		}
		if got := read(t, Stream(table.Select(someRows, someColumns))); !mat.Equal(got, rows.Columns(rows.Take(want, someRows), someColumns)) {
			t.Errorf("selected %v", got)
		}
	}
}

func TestFindInvalidNamesTheFirst(t *testing.T) {
	cost := fixture.Points(fixture.Gaussian, 1, 301, 77)
	cost.Set(3, 3, 1e199)
	if entry, err := Stream(dense{cost}).FindInvalid(t.Context()); entry != nil || err != nil {
		t.Errorf("a large cost gave %v, %v", entry, err)
	}
	for k, value := range []float64{math.NaN(), math.Inf(-1), 1e201} {
		cost.Set(300-100*k, k, value)
		if entry, _ := Stream(dense{cost}).FindInvalid(t.Context()); entry == nil || entry.Row != 300-100*k || entry.Column != k {
			t.Errorf("%g: got %v", value, entry)
		}
	}
}
