package frames

import (
	"cmp"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// RowColumn is the column of a sheet that counts the target's rows from 1.
const RowColumn = "row"

// Sheet returns some rows of a table for someone to label: their numbers, an empty label, and the other
// columns, with the features last.
func (f *Fit) Sheet(t *table.Table, chosen []int) (dataframe.DataFrame, error) {
	numbers := make([]int, len(chosen))
	for k, j := range chosen {
		numbers[k] = j + 1
	}
	var (
		first = []series.Series{
			series.New(numbers, series.Int, RowColumn), series.New(make([]string, len(chosen)), series.String, f.Label),
		}
		last           []series.Series
		features       = cell.NewColumns(f.Features...)
		label, labeled = t.Find(f.Label)
	)
	for k, name := range t.Names {
		if labeled && k == label {
			continue
		}
		column := t.Series(k).Subset(append([]int{}, chosen...))
		for cell.Fold(column.Name) == RowColumn || column.Name != name && slices.Contains(t.Names, column.Name) {
			column.Name += "_"
		}
		if _, isFeature := features.Find(name); isFeature {
			last = append(last, column)
		} else {
			first = append(first, column)
		}
	}
	return cell.Frame(append(first, last...))
}

// AddLabels returns a copy of the target whose label column also has those of a sheet.
func AddLabels(target, sheet *table.Table, label string) (dataframe.DataFrame, error) {
	numbers, err := sheet.Matrix(false, RowColumn)
	if err := cmp.Or(err, sheet.Require(label)); err != nil {
		return table.Failed(err)
	}
	cells, seen := make([]string, target.Frame.Nrow()), map[int]string{}
	copy(cells, target.Texts(label))
	for i, class := range sheet.Texts(label) {
		number, key := numbers.At(i, 0), columns.Key(class)
		j := int(number) - 1
		switch {
		case key == "":
			continue
		case number != math.Trunc(number) || number < 1 || number > float64(len(cells)):
			err = sheet.Faultf(RowColumn, i, "%w: the target has no row %g", transform.ErrLabels, number)
		case seen[j] != "" && seen[j] != key:
			err = sheet.Faultf(label, i, "%w: this row also has the label %q", transform.ErrLabels, seen[j])
		case !repeats(sheet, i, target, j, label):
			const form = "%w: the target's row has other values; was the target changed or sorted?"
			err = sheet.Faultf(RowColumn, i, form, transform.ErrLabels)
		}
		if err != nil {
			return table.Failed(err)
		}
		cells[j], seen[j] = class, key
	}
	return target.With(series.New(cells, series.String, label))
}

// repeats reports whether most numbers in a sheet's row i are those in the same columns of the target's
// row j. A spreadsheet may have rounded them, or changed a few.
func repeats(sheet *table.Table, i int, target *table.Table, j int, label string) bool {
	balance := 0
	for k, name := range sheet.Names {
		l, shared := target.Find(name)
		if !shared || cell.Fold(name) == RowColumn || cell.ColumnKey(name) == cell.ColumnKey(label) {
			continue
		}
		own, _ := cell.EitherNumber(cell.Text(sheet.Frame.Elem(i, k))) // A word is NaN.
		theirs, _ := cell.EitherNumber(cell.Text(target.Frame.Elem(j, l)))
		switch off := math.Abs(own - theirs); {
		case math.IsNaN(off) || own == 0 && theirs == 0:
		case off <= 0.01*math.Abs(theirs) || own == math.Round(100*theirs)/100:
			balance++
		default:
			balance--
		}
	}
	return balance >= 0
}
