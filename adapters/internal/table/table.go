// Package table reads the columns of a gota frame by their names, and replaces them. It knows nothing of what
// they are for. Its errors say where in the frame the fault lies.
package table

import (
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// What errors call the tables of a fit, and the argument of any other method.
const Source, Target, Input = "source", "target", "input"

// Table is a checked frame, with the name by which errors call it. Its columns are found whatever the case and
// spacing of their names.
type Table struct {
	Name  string
	Frame dataframe.DataFrame
	Names []string
	Types []series.Type
	// NAValues are gaps among its numbers and Cells.
	NAValues cell.NAValues

	columns *cell.Names
	series  []series.Series
	values  [][]float64 // by position, from when they are first asked for until they are Read
}

// New refuses a frame that has an error, no rows or two columns of one name.
func New(name string, frame dataframe.DataFrame) (*Table, error) {
	t := &Table{Name: name, Frame: frame}
	if frame.Err != nil {
		return nil, t.Faultf("", -1, "the frame carries an error: %w", frame.Err)
	}
	if frame.Nrow() == 0 {
		return nil, t.Faultf("", -1, "%w: the table is empty", otari.ErrEmpty)
	}
	t.Names, t.Types, t.columns = frame.Names(), frame.Types(), cell.NewColumns()
	t.series, t.values = cell.Series(frame), make([][]float64, len(t.Names))
	for k, column := range t.Names {
		if _, twice := t.columns.Exact(column); twice && column != "" {
			return nil, t.Faultf(column, -1, "%w: two have this name", ErrAmbiguous)
		}
		t.columns.Add(column, k)
	}
	return t, nil
}

// Find returns the position of a column, and whether there is one.
func (t *Table) Find(column string) (int, bool) { return t.columns.Find(column) }

// Has reports whether there is such a column. None has the empty name, which stands for no column in the settings.
func (t *Table) Has(column string) bool {
	_, ok := t.Find(column)
	return ok && column != ""
}

// Require returns an error that names all of some columns that the table lacks, or nil.
func (t *Table) Require(columns ...string) error {
	var missing []string
	unmatched := slices.Clone(t.Names)
	for _, column := range columns {
		if k, ok := t.Find(column); ok {
			unmatched[k] = ""
		} else {
			missing = append(missing, column)
		}
	}
	if missing == nil {
		return nil
	}
	others := ""
	if len(missing) > 1 {
		others = ", nor " + cell.List(missing[1:], 100)
	}
	return t.Faultf(missing[0], -1, "%w%s%s", ErrNoColumn, cell.Suggest(missing[0], "", unmatched), others)
}

// Typed reports whether the table has the column, with one of the types.
func (t *Table) Typed(column string, types ...series.Type) bool {
	k, ok := t.Find(column)
	return ok && slices.Contains(types, t.Types[k])
}

// Texts returns the cells of a column as text, with numbers at full precision, or nil if there is none.
func (t *Table) Texts(column string) []string {
	k, ok := t.Find(column)
	if !ok || column == "" {
		return nil
	}
	cells := t.Series(k)
	texts := make([]string, cells.Len())
	for i := range texts {
		texts[i] = cell.Text(cells.Elem(i))
	}
	return texts
}

// Cells is Texts, with the NAValues emptied.
func (t *Table) Cells(column string) []string { return t.NAValues.Blank(t.Texts(column)) }

// Subset returns the table of some rows, at least one.
func (t *Table) Subset(chosen []int) *Table {
	rest := *t
	rest.values = make([][]float64, len(t.Names))
	rest.Frame = cell.Subset(t.Frame, chosen)
	rest.series = cell.Series(rest.Frame)
	return &rest
}

// Series returns the column at a position. Its cells must not be changed.
func (t *Table) Series(k int) series.Series { return t.series[k] }

// Release lets go of the frame and the given columns. The table then serves just Texts and Replace.
func (t *Table) Release(columns []string) {
	for _, column := range columns {
		if k, ok := t.Find(column); ok {
			t.series[k] = series.Series{}
		}
	}
	t.Frame, t.values = dataframe.DataFrame{}, nil
}
