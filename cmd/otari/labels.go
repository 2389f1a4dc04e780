package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

// labelFlags name the files of suggest that the user has filled in.
type labelFlags struct{ labelFiles []string }

func (f *labelFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.labelFiles, "target-labels", nil, "`file` from suggest with labels filled in, to learn from; repeat it for each round")
}

// inputs returns the paths of the label files and the given others.
func (f *labelFlags) inputs(others ...string) []string { return append(others, f.labelFiles...) }

// addLabels returns the target's frame with the files' labels, and makes the fit semi-supervised
// if there are files. The target's own labels stay only if it was so already.
func (f *labelFlags) addLabels(cmd *cobra.Command, fit *fitFlags, target *input) (frame dataframe.DataFrame, err error) {
	frame, config := target.frame, &fit.fit.Config
	if f.labelFiles == nil {
		return frame, nil
	}
	if !config.SemiSupervised {
		frame, err = without(frame, config.Label)
	}
	if err != nil {
		return frame, err
	}
	config.SemiSupervised = true
	options := flags.ForTarget(files.ReadOptions{Limits: fit.Options.Limits}, *config, target.frame)
	return f.merge(cmd, frame, target, *config, options)
}

// without returns a frame less a column, if it has that.
func without(frame dataframe.DataFrame, column string) (dataframe.DataFrame, error) {
	k, has := cell.NewColumns(frame.Names()...).Find(column)
	if !has {
		return frame, nil
	}
	names := slices.Delete(frame.Names(), k, k+1)
	frame = frame.Drop(k)
	return frame, frame.SetNames(names...) // Drop renames a column that has no name.
}

// merge adds the files' labels to a frame of the target's rows. The options say which columns are numbers.
func (f *labelFlags) merge(cmd *cobra.Command, frame dataframe.DataFrame, target *input, config adapters.Config, options files.ReadOptions) (dataframe.DataFrame, error) {
	options.Text, options.Missing, options.Numeric = []string{config.Label}, files.KeepNaN, append(options.Numeric, "row")
	if config.Regression {
		options.Text, options.Numeric = nil, append(options.Numeric, config.Label)
	}
	for _, path := range f.labelFiles {
		sheet, err := readInput(cmd, path, options)
		if errors.Is(err, files.ErrNoRows) { // There may have been nothing to ask.
			say(cmd, "%s has no rows", path)
			continue
		}
		if err == nil {
			err = renumber(sheet, target)
		}
		if err != nil {
			return frame, err
		}
		frame, err = adapters.AddLabels(frame, sheet.frame, config.Label)
		if err != nil {
			return frame, sheet.explain(err)
		}
		target.notes = append(target.notes, sheet.notes...)
	}
	return frame, nil
}

// writeSheet writes rows of the target for someone to label, with the numbers that they have in its file.
func (f *writeFlags) writeSheet(cmd *cobra.Command, path string, sheet dataframe.DataFrame, target *input) error {
	numbers := target.rowNumbers()
	for k := range sheet.Nrow() {
		element := sheet.Elem(k, 0)
		element.Set(numbers[int(element.Float())-1])
	}
	target.header = files.HasHeader // The labels are found by their column's name.
	return f.writeTable(cmd, path, sheet, target)
}

// renumber makes a sheet's rows count among the target's rows in hand, not among those of its file.
func renumber(sheet, target *input) error {
	k, found := cell.NewColumns(sheet.frame.Names()...).Find("row")
	numbers := target.rowNumbers()
	for i := 0; found && i < sheet.frame.Nrow(); i++ {
		element := sheet.frame.Elem(i, k)
		j, ok := slices.BinarySearch(numbers, int(element.Float()))
		if !ok || float64(numbers[j]) != element.Float() {
			return sheet.explain(&adapters.DataError{Column: "row", Row: i, Err: fmt.Errorf("%s has no row %s, or it was dropped", target.name, cell.Text(element))})
		}
		element.Set(j + 1)
	}
	return nil
}

// explainLabels adds where the target's labels came from to an error about them.
func (f *labelFlags) explainLabels(err error) error {
	if f.labelFiles != nil && errors.Is(err, transform.ErrLabels) {
		return fmt.Errorf("%w (the target's labels are from %s)", err, strings.Join(f.labelFiles, " and "))
	}
	return err
}
