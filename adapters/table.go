package adapters

import (
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// table is a checked frame, with the name by which errors call it.
type table struct {
	name    string
	frame   dataframe.DataFrame
	names   []string
	columns *cell.Names
	types   []series.Type
}

func newTable(name string, frame dataframe.DataFrame) (*table, error) {
	t := &table{name: name, frame: frame}
	if frame.Err != nil {
		return nil, t.fault("", -1, fmt.Errorf("the frame carries an error: %w", frame.Err))
	}
	if frame.Nrow() == 0 {
		return nil, t.fault("", -1, fmt.Errorf("%w: the table is empty", otari.ErrEmpty))
	}
	t.names, t.columns = frame.Names(), cell.NewNames()
	for k, column := range t.names {
		if _, twice := t.columns.Exact(column); twice && column != "" {
			return nil, t.fault(column, -1, fmt.Errorf("%w: two have this name", ErrAmbiguous))
		}
		t.columns.Add(column, k)
	}
	t.types = frame.Types()
	return t, nil
}

func (t *table) fault(column string, row int, cause error) error {
	return &DataError{Table: t.name, Column: column, Row: row, Err: cause}
}

func (t *table) has(column string) bool {
	_, ok := t.columns.Find(column)
	return ok
}

// find returns the position of a column, whatever the case and spacing of its name.
func (t *table) find(column string) (int, error) {
	k, ok := t.columns.Find(column)
	if !ok {
		return 0, t.fault(column, -1, fmt.Errorf("%w%s", ErrNoColumn, cell.Suggest(column, "", t.names)))
	}
	return k, nil
}

// typed reports whether the table has the column, with one of the types.
func (t *table) typed(column string, types ...series.Type) bool {
	for _, wanted := range types {
		if k, ok := t.columns.Find(column); ok && t.types[k] == wanted {
			return true
		}
	}
	return false
}

// matrix returns the named columns, which must hold finite numbers.
func (t *table) matrix(columns []string) (*mat.Dense, error) {
	m := mat.NewDense(t.frame.Nrow(), len(columns), nil)
	data, used := m.RawMatrix().Data, make([]bool, len(t.names))
	for c, column := range columns {
		k, err := t.find(column)
		if err != nil {
			return nil, err
		}
		if used[k] {
			return nil, t.fault(t.names[k], -1, fmt.Errorf("%w: it could be either of two features", ErrAmbiguous))
		}
		used[k] = true
		text := t.types[k] == series.String
		for i := range t.frame.Nrow() {
			value, err := number(t.frame.Elem(i, k), text)
			if err != nil {
				return nil, t.fault(column, i, err)
			}
			data[i*len(columns)+c] = value
		}
	}
	return m, nil
}

// optional returns a column of finite numbers, or nil if there is no such column.
func (t *table) optional(column string) ([]float64, error) {
	if column == "" || !t.has(column) {
		return nil, nil
	}
	m, err := t.matrix([]string{column})
	if err != nil {
		return nil, err
	}
	return m.RawMatrix().Data, nil
}

func number(element series.Element, text bool) (value float64, err error) {
	ok := true
	if text {
		value, ok = cell.Number(element.String())
	} else {
		value = element.Float()
	}
	switch {
	case ok && math.Abs(value) <= math.MaxFloat64:
		return value, nil
	case element.IsNA() || cell.Missing(element.String()):
		return 0, fmt.Errorf("%w (empty, NA or NaN)", ErrMissing)
	case !ok:
		return 0, fmt.Errorf("%q is %w", element.String(), ErrNotNumeric)
	}
	return 0, fmt.Errorf("%g is %w", value, otari.ErrNotFinite)
}

// texts returns the cells of a column as text, with numbers at full precision.
func (t *table) texts(column string) []string {
	k, _ := t.columns.Find(column)
	texts := make([]string, t.frame.Nrow())
	for i := range texts {
		texts[i] = cell.Text(t.frame.Elem(i, k))
	}
	return texts
}

// renamed returns the table with the given columns' places going by their names, in their
// order. It is for replace, which then fills them.
func (t *table) renamed(columns []string) *table {
	other, places := *t, make([]int, len(columns))
	for c, column := range columns {
		places[c], _ = t.columns.Find(column)
	}
	slices.Sort(places)
	other.names = slices.Clone(t.names)
	for c, k := range places {
		other.names[k] = columns[c]
	}
	other.columns = cell.NewNames(other.names...)
	return &other
}

// replace returns a copy of the frame with new values in the named columns.
func (t *table) replace(columns []string, values *mat.Dense) (dataframe.DataFrame, error) {
	names := t.names
	all, replaced := make([]series.Series, len(names)), make([]bool, len(names))
	for c, column := range columns {
		k, _ := t.columns.Find(column)
		all[k], replaced[k] = series.New(mat.Col(nil, c, values), series.Float, column), true
	}
	for k := range names {
		if !replaced[k] {
			column := t.frame.Select(k) // Names may be empty, and then alike.
			all[k] = column.Col(column.Names()[0])
		}
	}
	frame := dataframe.New(all...)
	return frame, frame.SetNames(names...) // New renames a column that has no name.
}
