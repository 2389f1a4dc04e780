package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/otari"
)

// Matrix returns the named columns, which must hold finite numbers or, if gaps are allowed, missing cells.
func (t *Table) Matrix(gaps bool, columns ...string) (*mat.Dense, error) {
	return t.Read(columns, func(column string) ([]float64, error) { return t.Numbers(column, gaps) })
}

// Read returns the named columns, each as a function reads it. That is called from several goroutines. The error
// names every column that is at fault.
func (t *Table) Read(columns []string, read func(column string) ([]float64, error)) (*mat.Dense, error) {
	if err := t.Require(columns...); err != nil {
		return nil, err
	}
	positions, used := make([]int, len(columns)), make([]bool, len(t.Names))
	for c, column := range columns {
		k, _ := t.Find(column)
		if used[k] {
			return nil, t.Faultf(t.Names[k], -1, "%w: it could be either of two features", ErrAmbiguous)
		}
		positions[c], used[k] = k, true
	}
	m, faults := mat.NewDense(t.Frame.Nrow(), len(columns), nil), make([]error, len(columns))
	eachRun(t.Frame.Nrow(), len(columns), func(first, end int) {
		run := make([][]float64, end-first)
		for c := first; c < end; c++ {
			run[c-first], faults[c] = read(columns[c])
			t.values[positions[c]] = nil
		}
		if cmp.Or(faults[first:end]...) != nil {
			return
		}
		for i := range run[0] {
			row := m.RawRowView(i)[first:end]
			for c, values := range run {
				row[c] = values[i]
			}
		}
	})
	if err := join(columns, faults); err != nil {
		return nil, err
	}
	return m, nil
}

// eachRun visits the columns of a table in parallel, in runs that fill a line of the cache in each row of a matrix.
func eachRun(height, width int, visit func(first, end int)) {
	const run, worthwhile = 8, 1 << 14 // columns; cells for a goroutine
	parallel.All(parallel.Workers(height*width/worthwhile), (width+run-1)/run, func(_, k int) {
		visit(k*run, min((k+1)*run, width))
	})
}

// join returns the first of some columns' faults, which then names the others, or nil.
func join(columns []string, faults []error) error {
	var (
		first  *DataError
		others []string
	)
	for c, err := range faults {
		switch fault, _ := errors.AsType[*DataError](err); {
		case err == nil:
		case first == nil:
			first = fault
		default:
			others = append(others, fmt.Sprintf("column %q: %v", columns[c], fault.Err))
		}
	}
	if first == nil {
		return nil
	}
	first.Err = cell.AlsoAtFault(first.Err, others)
	return first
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
		values, gaps := t.series[k].Float(), t.NAValues.Numbers()
		for i := 0; len(gaps) > 0 && i < len(values); i++ {
			if slices.Contains(gaps, values[i]) {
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
