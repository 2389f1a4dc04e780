package table

import (
	"fmt"
	"math"

	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// CellReader returns the number that a cell stands for.
type CellReader func(series.Element) (float64, error)

// Matrix returns the named columns, which must hold finite numbers or, if gaps are allowed, missing cells.
func (t *Table) Matrix(gaps bool, columns ...string) (*mat.Dense, error) {
	return t.Read(columns, func(_ string, kind series.Type) CellReader { return Numbers(kind, gaps) })
}

// Read returns the named columns, each as its reader takes it.
func (t *Table) Read(columns []string, readerOf func(column string, kind series.Type) CellReader) (*mat.Dense, error) {
	if err := t.Require(columns...); err != nil {
		return nil, err
	}
	m := mat.NewDense(t.Frame.Nrow(), len(columns), nil)
	data, used := m.RawMatrix().Data, make([]bool, len(t.Names))
	for c, column := range columns {
		k, _ := t.Find(column)
		if used[k] {
			return nil, t.Faultf(t.Names[k], -1, "%w: it could be either of two features", ErrAmbiguous)
		}
		used[k] = true
		read := readerOf(column, t.Types[k])
		for i := range t.Frame.Nrow() {
			value, err := read(t.Frame.Elem(i, k))
			if err != nil {
				return nil, t.Fault(column, i, err)
			}
			data[i*len(columns)+c] = value
		}
	}
	return m, nil
}

// Numbers reads finite numbers and, if gaps are allowed, NaN for a missing one.
func Numbers(kind series.Type, gaps bool) CellReader {
	return func(element series.Element) (value float64, err error) {
		ok := true
		if kind == series.String {
			value, ok = cell.Number(element.String())
		} else {
			value = element.Float()
		}
		if ok && math.Abs(value) <= math.MaxFloat64 {
			return value, nil
		}
		missing := element.IsNA() || cell.Missing(element.String()) || ok && math.IsNaN(value)
		switch {
		case missing && gaps:
			return math.NaN(), nil
		case missing:
			return 0, fmt.Errorf("%w (empty, ?, NA or NaN)", ErrMissing)
		case !ok:
			return 0, fmt.Errorf("%q is %w", element.String(), ErrNotNumeric)
		}
		return 0, fmt.Errorf("%g is %w", value, otari.ErrNotFinite)
	}
}
