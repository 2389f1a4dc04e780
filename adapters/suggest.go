package adapters

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// rowColumn is the column of suggestions that counts the target's rows from 1.
const rowColumn = "row"

// Suggest returns the count target rows most worth labeling, best first, as [transform.Suggest]
// chooses them. The frame has "row", which counts the target's rows from 1, an empty Label
// column, and the target's other columns, with the features last. Fill in the labels, and hand
// it to AddLabels.
//
// It takes account of the target's labels if some are empty, or with SemiSupervised.
func Suggest(ctx context.Context, source, target dataframe.DataFrame, config Config, count int) (dataframe.DataFrame, error) {
	if config.Label == "" || cell.Fold(config.Label) == rowColumn {
		return failed(fmt.Errorf("%w: suggestions need a label column, with a name other than %q", otari.ErrSettings, rowColumn))
	}
	trusted := config.SemiSupervised
	config.SemiSupervised = false
	in, err := prepare(config, source, target)
	if err != nil {
		return failed(err)
	}
	if err := in.readLabels(config, trusted); err != nil {
		return failed(err)
	}
	chosen, err := transform.Suggest(ctx, in.source, in.target, in.model.Config(), count)
	if err != nil {
		return failed(in.explain(err, "source"))
	}
	return in.sheet(in.targetTable, chosen)
}

// readLabels gives the target's sample its labels, if some are empty or if all are to be trusted.
func (in *input) readLabels(config Config, trusted bool) (err error) {
	if !in.targetTable.has(in.label) {
		return nil
	}
	texts := in.targetTable.texts(in.label)
	if !trusted && !slices.Contains(in.classes.encode(texts), -1) {
		return nil
	}
	if config.Regression {
		in.target.Values, err = in.values(in.targetTable)
		return err
	}
	labeled, err := in.withClassesOf(in.targetTable, config)
	if err == nil {
		in.target.Labels = labeled.classes.encode(texts)
	}
	return err
}

// sheet returns some rows of a table, for someone to label.
func (s *schema) sheet(t *table, chosen []int) (dataframe.DataFrame, error) {
	features, numbers := cell.NewColumns(s.features...), make([]int, len(chosen))
	for k, j := range chosen {
		numbers[k] = j + 1
	}
	columns := []series.Series{series.Ints(numbers), series.Strings(make([]string, len(chosen)))}
	names, picked := []string{rowColumn, s.label}, t.frame.Subset(append([]int{}, chosen...))
	label, labeled := t.columns.Find(s.label)
	for _, wanted := range []bool{false, true} {
		for k, renamed := range picked.Names() {
			if _, feature := features.Find(t.names[k]); feature != wanted || labeled && k == label {
				continue
			}
			name := t.names[k]
			for cell.Fold(name) == rowColumn || name != t.names[k] && t.has(name) {
				name += "_"
			}
			columns, names = append(columns, picked.Col(renamed)), append(names, name)
		}
	}
	frame := dataframe.New(columns...)
	return frame, errors.Join(picked.Err, frame.SetNames(names...))
}

// AddLabels returns a copy of the target whose label column also has the labels of some rows,
// for a SemiSupervised fit or for another round of Suggest. The labels' frame needs that column
// and "row", as Suggest makes them, in any order. An empty label changes nothing.
//
// It is an error if the numbers in the frame's other columns are not those of the target's rows,
// as when the target has been sorted since.
func AddLabels(target, labels dataframe.DataFrame, label string) (dataframe.DataFrame, error) {
	t, err := newTable("target", target)
	if err != nil {
		return failed(err)
	}
	given, err := newTable("labels", labels)
	if err != nil {
		return failed(err)
	}
	numbers, err := given.matrix([]string{rowColumn})
	if err != nil {
		return failed(err)
	}
	if _, err := given.find(label); err != nil {
		return failed(err)
	}
	cells, seen := make([]string, target.Nrow()), map[int]string{}
	if t.has(label) {
		cells = t.texts(label)
	}
	for i, class := range given.texts(label) {
		number := numbers.At(i, 0)
		j := int(number) - 1
		switch {
		case keyOf(class) == "":
			continue
		case number != math.Trunc(number) || number < 1 || number > float64(len(cells)):
			return failed(given.fault(rowColumn, i, fmt.Errorf("%w: the target has no row %g", transform.ErrLabels, number)))
		case seen[j] != "" && seen[j] != keyOf(class):
			return failed(given.fault(label, i, fmt.Errorf("%w: this row also has the label %q", transform.ErrLabels, seen[j])))
		case !given.repeats(i, t, j, label):
			return failed(given.fault(rowColumn, i, fmt.Errorf("%w: the target's row has other values; was the target changed or sorted?", transform.ErrLabels)))
		}
		cells[j], seen[j] = class, keyOf(class)
	}
	column, names := series.New(cells, series.String, label), t.names
	if t.has(label) {
		return t.replace([]string{label}, [][]newColumn{{{Series: column}}}, false)
	}
	frame := target.Mutate(column)
	return frame, errors.Join(frame.Err, frame.SetNames(append(names, label)...))
}

// repeats reports whether most numbers in row i are those in the same columns of another table's
// row j. A spreadsheet may have rounded them, or changed a few.
func (t *table) repeats(i int, other *table, j int, label string) bool {
	balance := 0
	for _, k := range rows.Where(t.names, func(name string) bool {
		return cell.Fold(name) != rowColumn && cell.ColumnKey(name) != cell.ColumnKey(label)
	}) {
		l, shared := other.columns.Find(t.names[k])
		if !shared {
			continue
		}
		own, ok := cell.Number(cell.Text(t.frame.Elem(i, k)))
		theirs, theirsOK := cell.Number(cell.Text(other.frame.Elem(j, l)))
		switch off := math.Abs(own - theirs); {
		case !ok || !theirsOK || math.IsNaN(off) || own == 0 && theirs == 0:
		case off <= 0.01*math.Abs(theirs) || own == math.Round(100*theirs)/100:
			balance++
		default:
			balance--
		}
	}
	return balance >= 0
}
