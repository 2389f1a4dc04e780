package main

import (
	"context"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
)

// targetClasses returns the table of --target-classes. After the classes it has what joins
// it to the target: the number of each row in its file, and the kept columns that it has.
func targetClasses(ctx context.Context, adapter *adapters.OTARIAdapter, target *input) (dataframe.DataFrame, error) {
	classes, err := adapter.TargetClasses(ctx)
	if err != nil {
		return classes, err
	}
	names := target.frame.Names()
	columns := cell.NewColumns(names...)
	for _, kept := range adapter.Config().Keep {
		if k, ok := columns.Find(kept); ok && !slices.Contains(classes.Names(), names[k]) {
			classes = classes.Mutate(target.frame.Col(names[k]))
		}
	}
	name := "row"
	for slices.Contains(classes.Names(), name) {
		name += "_"
	}
	classes = classes.Mutate(series.New(target.rowNumbers(), series.Int, name))
	return classes, classes.Err
}
