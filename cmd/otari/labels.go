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
	"github.com/go-otari/otari/transform"
)

// labelFiles names the sheets that the user has filled in.
type labelFiles []string

func (f *labelFiles) register(cmd *cobra.Command, name, usage string) {
	cmd.Flags().StringArrayVar((*[]string)(f), name, nil, usage+"; repeat it for each round")
	cobra.CheckErr(cmd.Flags().SetAnnotation(name, reads, nil))
}

// read returns the sheets that have rows. It takes the target's options, since the numbers that a sheet repeats
// show its decimal mark.
func (f labelFiles) read(s *session, config adapters.Config, target files.ReadOptions) (sheets []*input, _ error) {
	options := files.ReadOptions{Limits: target.Limits, Missing: files.KeepNaN}
	options.Text, options.Numeric = []string{config.Label}, append([]string{"row"}, target.Numeric...)
	if config.Regression {
		options.Text, options.Numeric = nil, append(options.Numeric, config.Label)
	}
	for _, path := range f {
		switch sheet, err := s.read(path, options); {
		case errors.Is(err, files.ErrNoRows): // There may have been nothing to ask.
			s.say("%s has no rows", path)
		case err != nil:
			return nil, err
		default:
			sheets = append(sheets, sheet)
		}
	}
	return sheets, nil
}

// rowsOf returns the numbers of the rows that some sheets are about.
func rowsOf(sheets []*input) map[int]bool {
	numbers := map[int]bool{}
	for _, sheet := range sheets {
		k, found := cell.NewColumns(sheet.frame.Names()...).Find("row")
		for i := 0; found && i < sheet.frame.Nrow(); i++ {
			numbers[int(sheet.frame.Elem(i, k).Float())] = true
		}
	}
	return numbers
}

// addTo returns the target's frame with the labels of the files' sheets, and makes the fit semi-supervised
// if there are files. The target's own labels stay only if it was so already.
func (f labelFiles) addTo(target *input, sheets []*input, config *adapters.Config) (_ dataframe.DataFrame, err error) {
	frame := target.frame
	if f == nil {
		return frame, nil
	}
	if !config.SemiSupervised {
		frame, err = without(frame, config.Label)
	}
	if err != nil {
		return frame, err
	}
	config.SemiSupervised = true
	return merge(frame, target, sheets, config.Label)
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

// merge adds the labels of some sheets to a frame of the target's rows.
func merge(frame dataframe.DataFrame, target *input, sheets []*input, label string) (dataframe.DataFrame, error) {
	for _, sheet := range sheets {
		err := renumber(sheet, target)
		if err != nil {
			return frame, err
		}
		frame, err = adapters.AddLabels(frame, sheet.frame, label)
		if err != nil {
			return frame, sheet.explain(err)
		}
		target.notes = append(target.notes, sheet.notes...)
	}
	return frame, nil
}

// writeSheet writes rows of the target for someone to label, with the numbers that they have in its file.
func (s *session) writeSheet(path string, sheet dataframe.DataFrame, target *input) error {
	numbers := target.rowNumbers()
	for k := range sheet.Nrow() {
		element := sheet.Elem(k, 0)
		element.Set(numbers[int(element.Float())-1])
	}
	target.header = files.HasHeader // The labels are found by their column's name.
	return s.writeTable(path, sheet, target)
}

// renumber makes a sheet's rows count among the target's rows in hand, not among those of its file.
func renumber(sheet, target *input) error {
	k, found := cell.NewColumns(sheet.frame.Names()...).Find("row")
	numbers := target.rowNumbers()
	for i := 0; found && i < sheet.frame.Nrow(); i++ {
		element := sheet.frame.Elem(i, k)
		j, ok := slices.BinarySearch(numbers, int(element.Float()))
		if !ok || float64(numbers[j]) != element.Float() {
			cause := fmt.Errorf("%s has no row %s, or it was dropped", target.name, cell.Text(element))
			return sheet.explain(&adapters.DataError{Column: "row", Row: i, Err: cause})
		}
		element.Set(j + 1)
	}
	return nil
}

// explainLabels adds where the target's labels came from to an error about them.
func (f labelFiles) explainLabels(err error) error {
	if f != nil && errors.Is(err, transform.ErrLabels) {
		return fmt.Errorf("%w (the target's labels are from %s)", err, strings.Join(f, " and "))
	}
	return err
}
