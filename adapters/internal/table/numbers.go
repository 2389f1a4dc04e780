package table

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// Matrix returns the named columns, which must hold finite numbers or, if gaps are allowed, missing cells.
func (t *Table) Matrix(gaps bool, columns ...string) (*mat.Dense, error) {
	return t.Read(columns, func(column string) ([]float64, error) { return t.Numbers(column, gaps) })
}

// Read returns the named columns, each as a function reads it. Its error names every one that is at fault.
func (t *Table) Read(columns []string, read func(column string) ([]float64, error)) (*mat.Dense, error) {
	if err := t.Require(columns...); err != nil {
		return nil, err
	}
	var (
		m, used = mat.NewDense(t.Frame.Nrow(), len(columns), nil), make([]bool, len(t.Names))
		first   *DataError
		others  []string
	)
	for c, column := range columns {
		k, _ := t.Find(column)
		if used[k] {
			return nil, t.Faultf(t.Names[k], -1, "%w: it could be either of two features", ErrAmbiguous)
		}
		values, err := read(column)
		used[k], t.values[k] = true, nil
		switch fault, _ := errors.AsType[*DataError](err); {
		case err == nil:
			m.SetCol(c, values)
		case first == nil:
			first = fault
		default:
			others = append(others, fmt.Sprintf("column %q: %v", column, fault.Err))
		}
	}
	if first != nil {
		first.Err = cell.AlsoAtFault(first.Err, others)
		return nil, first
	}
	return m, nil
}

// Values returns a column of the table as numbers, with NaN for each cell that is none. They must not be changed.
// Several goroutines may call it for different columns.
func (t *Table) Values(column string) []float64 {
	k, _ := t.Find(column)
	if t.values[k] == nil {
		t.values[k], _ = t.parse(k)
	}
	return t.values[k]
}

// Numbers returns a column of finite numbers, with NaN for a missing cell if gaps are allowed.
func (t *Table) Numbers(column string, gaps bool) (values []float64, err error) {
	k, _ := t.Find(column)
	if values = t.values[k]; values == nil || t.Types[k] == series.String {
		values, err = t.parse(k)
	}
	for i := 0; err == nil && i < len(values); i++ {
		if math.Abs(values[i]) <= math.MaxFloat64 {
			continue
		}
		switch text := t.NAValues.Blank([]string{cell.Text(t.Frame.Elem(i, k))})[0]; {
		case math.IsInf(values[i], 0):
			err = t.Faultf(column, i, "%g is %w", values[i], otari.ErrNotFinite)
		case !cell.Missing(text):
			err = t.Faultf(column, i, "%q is %w", text, ErrNotNumeric)
		case !gaps:
			err = t.Faultf(column, i, "%w, such as an empty cell, ? or NA", ErrMissing)
		}
	}
	return values, err
}

// parse reads the column at a position. Its error is about text that can be read in two ways.
func (t *Table) parse(k int) ([]float64, error) {
	if t.Types[k] != series.String {
		values, gaps := make([]float64, t.Frame.Nrow()), t.NAValues.Numbers()
		for i := range values {
			if values[i] = t.Frame.Elem(i, k).Float(); slices.Contains(gaps, values[i]) {
				values[i] = math.NaN()
			}
		}
		return values, nil
	}
	name := t.Names[k]
	cells := t.Cells(name)
	s := cell.NewSurvey(cells, true, nil)
	switch {
	case s.Clash != nil:
		return s.Values, t.Faultf(name, -1, "%w: it has both %q and %q", ErrAmbiguous, s.Clash[0], s.Clash[1])
	case s.Point >= 0:
	case s.Comma >= 0:
		for i, text := range cells {
			s.Values[i] = cell.Value(text, ',')
		}
	case s.Grouped >= 0:
		const form = "%w: the comma in %q may mark decimals or thousands"
		return s.Values, t.Faultf(name, s.Grouped, form, ErrAmbiguous, cells[s.Grouped])
	}
	return s.Values, nil
}
