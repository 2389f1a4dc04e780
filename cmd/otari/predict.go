package main

import (
	"context"
	"errors"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

type predictFlags struct {
	batchFlags
	in, out  string
	balanced bool
}

func newPredictCommand() *cobra.Command {
	var f predictFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "predict --model FILE --in FILE --out FILE",
		Short: "Classify rows of the target's domain with a saved model",
		Long: `Predict writes each row's likeliest class and the probability of each, the columns that pass
through, such as IDs, and its number, from 1. Then come novelty, which is about 1 for a usual row,
and unknown, which is true if the row seems to be of no class of the source. For a regression it
writes the prediction, those columns and the row's number. Each row is predicted by itself, so a
table of any length takes the same memory.`,
		Example: `  otari predict --model lab.otari --in tuesday.csv --out classes.csv`,
	})
	f.register(cmd)
	fileFlag(cmd, &f.in, "in", reads, "`file` of rows to classify, or -")
	fileFlag(cmd, &f.out, "out", writesTable, "`file` for their classes, or - for standard output")
	cmd.Flags().BoolVar(&f.balanced, "balanced", false,
		"pick each class by its probability over its share, to find more of a rare one")
	registerOutput(cmd)
	require(cmd, "in", "out")
	return cmd
}

func (f *predictFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	classify := adapter.Predict
	if f.balanced && adapter.Config().Regression {
		return usagef("--balanced needs a model with classes, and this one is a regression")
	} else if f.balanced {
		classify = adapter.PredictBalanced
	}
	var unknown, total int
	apply := func(ctx context.Context, in *input) (dataframe.DataFrame, error) {
		classes, err := predicting(adapter, classify)(ctx, in)
		if err == nil && !adapter.Config().Regression {
			unknown += int(floats.Sum(classes.Col(classes.Names()[classes.Ncol()-1]).Float()))
			total += classes.Nrow()
		}
		return classes, err
	}
	err = f.convert(s, &conversion{adapter: adapter, side: transform.TargetSide, from: f.in, to: f.out, apply: apply})
	if unknown > 0 && (err == nil || errors.As(err, &finding{})) {
		s.say("%d of %d rows are unknown: they seem to be of no class of the source", unknown, total)
	}
	return err
}

// predicting returns the application that gives an adapter's predictions. It adds what joins them to the file, the
// number of each row, ahead of any columns on novelty.
func predicting(adapter *adapters.OTARIAdapter, classify flags.Mapping) application {
	return func(ctx context.Context, in *input) (dataframe.DataFrame, error) {
		classes, err := classify(ctx, in.frame)
		if err != nil {
			return classes, err
		}
		at := classes.Ncol()
		if !adapter.Config().Regression {
			at -= 2
		}
		numbers := series.New(in.rowNumbers(), series.Int, cell.Unused("row", classes.Names()))
		return cell.Frame(slices.Insert(cell.Series(classes), at, numbers))
	}
}

// targetClasses returns the table of --target-classes. It is that of predict, except that equal rows
// keep their own classes, which can differ.
func targetClasses(ctx context.Context, adapter *adapters.OTARIAdapter, target *input) (dataframe.DataFrame, error) {
	classes, err := predicting(adapter, adapter.Predict)(ctx, target)
	if err != nil {
		return classes, err
	}
	own, err := adapter.Model().TargetProbabilities(ctx)
	if err != nil {
		return classes, err
	}
	names, columns, likeliest := adapter.Classes(), classes.Names(), make([]string, classes.Nrow())
	for j := range likeliest {
		likeliest[j] = names[floats.MaxIdx(own.RawRowView(j))]
	}
	classes = classes.Mutate(series.New(likeliest, series.String, columns[0]))
	for class := range names {
		classes = classes.Mutate(series.New(mat.Col(nil, class, own), series.Float, columns[1+class]))
	}
	return classes, classes.SetNames(columns...) // Mutate renames a column that has no name.
}
