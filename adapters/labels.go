package adapters

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Suggest returns the count target rows most worth labeling, best first, as [transform.Suggest]
// chooses them. The frame has "row", which counts the target's rows from 1, an empty Label
// column, and the target's other columns, with the features last. Fill in the labels, and hand
// it to AddLabels.
//
// It takes account of the target's labels if some are empty, or with SemiSupervised.
func Suggest(ctx context.Context, source, target dataframe.DataFrame,
	config Config, count int) (dataframe.DataFrame, error) {
	if config.Label == "" || cell.Fold(config.Label) == frames.RowColumn {
		const form = "%w: suggestions need a label column, with a name other than %q"
		return table.Failed(fmt.Errorf(form, otari.ErrSettings, frames.RowColumn))
	}
	trusted := config.SemiSupervised
	config.SemiSupervised = false
	p, x, y, err := prepare(config, source, target)
	if err == nil && (trusted || slices.Contains(p.Classes.Encode(p.target.Texts(p.Label)), -1)) {
		err = p.addClasses(config, len(p.Classes.Names))
		if err == nil {
			err = p.ReadLabels(&y, p.target)
		}
	}
	if err != nil {
		return table.Failed(err)
	}
	chosen, err := transform.Suggest(ctx, x, y, p.Model.Config(), count)
	if err != nil {
		return table.Failed(p.Explain(err, table.Source))
	}
	return p.Sheet(p.target, chosen)
}

// AddLabels returns a copy of the target whose label column also has the labels of some rows,
// for a SemiSupervised fit or for another round of Suggest. The labels' frame needs that column
// and "row", as Suggest makes them, in any order. An empty label changes nothing.
//
// It is an error if the numbers in the frame's other columns are not those of the target's rows,
// as when the target has been sorted since.
func AddLabels(target, labels dataframe.DataFrame, label string) (dataframe.DataFrame, error) {
	t, targetErr := table.New(table.Target, target)
	sheet, sheetErr := table.New("labels", labels)
	if err := cmp.Or(targetErr, sheetErr); err != nil {
		return table.Failed(err)
	}
	return frames.AddLabels(t, sheet, label)
}
