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
	others  map[int]series.Series // by position, once the frame is released
}

func newTable(name string, frame dataframe.DataFrame) (*table, error) {
	t := &table{name: name, frame: frame}
	if frame.Err != nil {
		return nil, t.fault("", -1, fmt.Errorf("the frame carries an error: %w", frame.Err))
	}
	if frame.Nrow() == 0 {
		return nil, t.fault("", -1, fmt.Errorf("%w: the table is empty", otari.ErrEmpty))
	}
	t.names, t.columns = frame.Names(), cell.NewColumns()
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
	k, _ := t.columns.Find(column)
	return max(k, 0), t.require(column)
}

// require returns an error that names all of some columns that the table lacks, or nil.
func (t *table) require(columns ...string) error {
	missing := slices.DeleteFunc(slices.Clone(columns), t.has)
	if len(missing) == 0 {
		return nil
	}
	unmatched, others := slices.Clone(t.names), ""
	for _, column := range columns {
		if k, ok := t.columns.Find(column); ok {
			unmatched[k] = ""
		}
	}
	if len(missing) > 1 {
		others = ", nor " + cell.List(missing[1:], 100)
	}
	return t.fault(missing[0], -1, fmt.Errorf("%w%s%s", ErrNoColumn, cell.Suggest(missing[0], "", unmatched), others))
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
	return t.read(columns, func(_ string, kind series.Type) cellReader { return numberReader(kind, false) })
}

// cellReader returns the number that a cell stands for.
type cellReader func(series.Element) (float64, error)

// read returns the named columns, each as its reader takes it.
func (t *table) read(columns []string, readerOf func(column string, kind series.Type) cellReader) (*mat.Dense, error) {
	if err := t.require(columns...); err != nil {
		return nil, err
	}
	m := mat.NewDense(t.frame.Nrow(), len(columns), nil)
	data, used := m.RawMatrix().Data, make([]bool, len(t.names))
	for c, column := range columns {
		k, _ := t.columns.Find(column)
		if used[k] {
			return nil, t.fault(t.names[k], -1, fmt.Errorf("%w: it could be either of two features", ErrAmbiguous))
		}
		used[k] = true
		read := readerOf(column, t.types[k])
		for i := range t.frame.Nrow() {
			value, err := read(t.frame.Elem(i, k))
			if err != nil {
				return nil, t.fault(column, i, err)
			}
			data[i*len(columns)+c] = value
		}
	}
	return m, nil
}

// numberReader reads finite numbers and, if gaps are allowed, NaN for a missing one.
func numberReader(kind series.Type, gaps bool) cellReader {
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
		switch missing := element.IsNA() || cell.Missing(element.String()) || ok && math.IsNaN(value); {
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

// texts returns the cells of a column as text, with numbers at full precision.
func (t *table) texts(column string) []string {
	k, _ := t.columns.Find(column)
	cells := t.series(k)
	texts := make([]string, cells.Len())
	for i := range texts {
		texts[i] = cell.Text(cells.Elem(i))
	}
	return texts
}

func (t *table) series(k int) series.Series {
	if t.others != nil {
		return t.others[k]
	}
	column := t.frame.Select(k) // Names may be empty, and then alike.
	return column.Col(column.Names()[0])
}

// release lets go of the frame and the given columns. The table then serves just texts and replace.
func (t *table) release(columns []string) {
	replaced, others := make([]bool, len(t.names)), map[int]series.Series{}
	for _, column := range columns {
		if k, ok := t.columns.Find(column); ok {
			replaced[k] = true
		}
	}
	for k := range t.names {
		if !replaced[k] {
			others[k] = t.series(k)
		}
	}
	t.frame, t.others = dataframe.DataFrame{}, others
}

// newColumn is a series and, unless nil, the values that it is yet to get. A frame copies its
// series, so filling them afterward halves the memory.
type newColumn struct {
	series.Series
	values mat.Vector
}

// place returns the new columns that take the place of each of the table's, or nil where that stays.
// With reorder they fill the places in the order given, and keep their own names. Without it, a column
// that is named like the one it replaces takes the table's spelling. Those left over follow the last.
func (t *table) place(columns []string, replacements [][]newColumn, reorder bool) [][]newColumn {
	var (
		byPlace = make([][]newColumn, len(t.names))
		places  []int
		waiting [][]newColumn
	)
	for c, own := range replacements {
		k, found := t.columns.Find(columns[c])
		if found {
			byPlace[k], places = []newColumn{}, append(places, k)
		}
		switch {
		case len(own) == 0:
		case reorder || !found:
			waiting = append(waiting, own)
		default:
			byPlace[k] = own
			if own[0].Name == columns[c] {
				own[0].Name = t.names[k]
			}
		}
	}
	slices.Sort(places)
	for at, own := range waiting {
		k := places[len(places)-1]
		if reorder && at < len(places) {
			k = places[at]
		}
		byPlace[k] = append(byPlace[k], own...)
	}
	return byPlace
}

// replace returns a copy of the frame with any number of new columns in place of each of the
// named ones, at least one of which the table has.
func (t *table) replace(columns []string, replacements [][]newColumn, reorder bool) (dataframe.DataFrame, error) {
	var (
		byPlace = t.place(columns, replacements, reorder)
		all     []series.Series
		names   []string
		values  = map[int]mat.Vector{}
	)
	for k, name := range t.names {
		for _, s := range byPlace[k] {
			if s.values != nil {
				values[len(all)] = s.values
			}
			all, names = append(all, s.Series), append(names, s.Name)
		}
		if byPlace[k] == nil {
			all, names = append(all, t.series(k)), append(names, name)
		}
	}
	frame := dataframe.New(all...)
	for k, column := range values {
		for i := range frame.Nrow() {
			frame.Elem(i, k).Set(column.AtVec(i))
		}
	}
	return frame, frame.SetNames(names...) // New renames a column that has no name.
}
