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
	"github.com/go-otari/otari/internal/app/flags"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// labelFlags name the files of suggest that the user has filled in.
type labelFlags struct{ labelFiles []string }

func (f *labelFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.labelFiles, "target-labels", nil, "`file` from suggest with labels filled in, to refine with; repeat it for each round")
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
	if k, has := cell.NewColumns(frame.Names()...).Find(config.Label); has && !config.SemiSupervised {
		names := slices.Delete(frame.Names(), k, k+1)
		frame = frame.Drop(k)
		if err := frame.SetNames(names...); err != nil { // Drop renames a column that has no name.
			return frame, err
		}
	}
	config.SemiSupervised = true
	options := files.ReadOptions{Text: []string{config.Label}, Missing: files.KeepNaN, Limits: fit.Options.Limits}
	options.Numeric = append(flags.ForTarget(options, *config, target.frame).Numeric, "row")
	for _, path := range f.labelFiles {
		sheet, err := readInput(cmd, path, options)
		if err != nil {
			return frame, err
		}
		if err := renumber(sheet, target); err != nil {
			return frame, err
		}
		if frame, err = adapters.AddLabels(frame, sheet.frame, config.Label); err != nil {
			return frame, sheet.explain(err)
		}
		target.notes = append(target.notes, sheet.notes...)
	}
	return frame, nil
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
