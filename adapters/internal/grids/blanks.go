package grids

import (
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/transform"
)

// golearn's CSV reader skips an empty cell, which so reads as 0 or as the column's first value. A grid from there
// cannot say which cells were empty, so this file refuses those that plainly had some.

// exact holds the attributes of the grids that this package has made, whose cells mean what they say.
var exact sync.Map // of weak pointers

func markExact[T base.FloatAttribute | base.CategoricalAttribute](attribute *T) *T {
	key := weak.Make(attribute)
	exact.Store(key, nil)
	runtime.AddCleanup(attribute, func(key weak.Pointer[T]) { exact.Delete(key) }, key)
	return attribute
}

func isExact(attribute base.Attribute) (ok bool) {
	switch a := attribute.(type) {
	case *base.FloatAttribute:
		_, ok = exact.Load(weak.Make(a))
	case *base.CategoricalAttribute:
		_, ok = exact.Load(weak.Make(a))
	}
	return ok
}

const otherReader = "read the file with files.ReadGrid, which keeps gaps"

// firstBlank returns the first 0 of a column whose zeros look like empty cells, or −1. They lie apart from all other
// values, or recur in the middle of values that do not.
func firstBlank(values []float64) int {
	const many = 20
	others := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 })
	zeros, count := len(values)-len(others), len(others)
	if zeros == 0 || floats.HasNaN(others) {
		return -1
	}
	slices.Sort(others)
	if others = slices.Compact(others); len(others) <= many {
		return -1
	}
	low, high := others[0], others[len(others)-1]
	apart := max(low, -high) > (high-low)/2
	amid := low < 0 && high > 0 && 10*len(others) > 9*count && zeros > 2 && zeros < count
	if !apart && !amid {
		return -1
	}
	return slices.Index(values, 0)
}

// Target is Frame for the target of a fit. If that is to learn from a label, the grid has to say where it is unknown.
func Target(grid base.FixedDataGrid, label string) (dataframe.DataFrame, error) {
	frame, err := Frame(table.Target, grid)
	if err != nil || label == "" {
		return frame, err
	}
	t, err := table.New(table.Target, frame)
	if err != nil || !t.Has(label) {
		return frame, err
	}
	k, _ := t.Find(label)
	cells, unknown := t.Texts(label), false
	for i, text := range cells {
		if text == "" || text == "?" || text == columns.Unknown {
			cells[i], unknown = "", true
		}
	}
	if !unknown && !isExact(grid.AllAttributes()[k]) {
		const form = "%w: none is unknown, but golearn's reader turns an empty one into the first class, or 0; %s"
		return table.Failed(t.Faultf(label, -1, form, transform.ErrLabels, otherReader))
	}
	return t.With(series.New(cells, series.String, t.Names[k]))
}
