package table

import (
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
)

// Column is a series or, if it has Points, a blank one that is to get their column At. A frame copies its
// series, so filling them afterward halves the memory.
type Column struct {
	series.Series
	Points *mat.Dense
	At     int
}

// With returns a copy of the frame with a column in place of the one of its name, or else after the last.
func (t *Table) With(column series.Series) (dataframe.DataFrame, error) {
	return t.Replace([]string{column.Name}, [][]Column{{{Series: column}}}, false)
}

// Replace returns a copy of the frame with any number of new columns in place of each of the named ones. With
// reorder they fill the places in the order given, and keep their own names. Without it, a column that is named
// like the one it replaces takes the table's spelling. Those left over follow the last place.
func (t *Table) Replace(columns []string, replacements [][]Column, reorder bool) (dataframe.DataFrame, error) {
	var (
		all    []series.Series
		blanks []Column
		places []int // of those
	)
	for k, own := range t.place(columns, replacements, reorder) {
		if own == nil && k < len(t.Names) {
			all = append(all, t.Series(k))
		}
		for _, column := range own {
			if column.Points != nil {
				blanks, places = append(blanks, column), append(places, len(all))
			}
			all = append(all, column.Series)
		}
	}
	frame, err := cell.Frame(all)
	if err != nil {
		return frame, err
	}
	filled := rows.Pick(cell.Series(frame), places)
	eachRun(frame.Nrow(), len(blanks), func(first, end int) {
		value := &float{}
		for i := range frame.Nrow() {
			for c := first; c < end; c++ {
				value.value = blanks[c].Points.RawRowView(i)[blanks[c].At]
				filled[c].Elem(i).Set(value)
			}
		}
	})
	return frame, nil
}

// float carries numbers into gota's cells. Each bare one would be allocated on its way through an interface.
type float struct {
	series.Element
	value float64
}

func (f *float) Float() float64 { return f.value }

// place returns the new columns for each of the table's places, or nil where a column stays, and for one more.
func (t *Table) place(columns []string, replacements [][]Column, reorder bool) [][]Column {
	var (
		byPlace = make([][]Column, len(t.Names)+1)
		places  []int
		waiting [][]Column
	)
	for c, own := range replacements {
		k, found := t.Find(columns[c])
		if found {
			byPlace[k], places = []Column{}, append(places, k)
		}
		switch {
		case len(own) == 0:
		case reorder || !found:
			waiting = append(waiting, own)
		default:
			byPlace[k] = own
			if own[0].Name == columns[c] {
				own[0].Name = t.Names[k]
			}
		}
	}
	if places == nil {
		places = []int{len(t.Names)}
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
