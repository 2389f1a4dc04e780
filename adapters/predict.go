package adapters

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Predict classifies rows of the target's domain, fitted or new, as [transform.Model.Predict] does.
// The frame has the likeliest class under the Label's name, each class's probability in a column such as
// "label=c", the rows' kept columns, and last "novelty" and "unknown".
// Those two get underscores at their end if their names are taken. Under Regression it
// has just the number, under the Label's name, and the kept columns.
func (a *OTARIAdapter) Predict(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.predict(ctx, frame, false)
}

// PredictBalanced is Predict for someone who must find a rare class. It picks each row's class by its probability over
// its share of the fitted target, which finds more of the rare ones and is wrong more often. The probabilities are Predict's.
func (a *OTARIAdapter) PredictBalanced(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	if a.config.Regression {
		return failed(fmt.Errorf("%w: a regression has no classes to balance", otari.ErrSettings))
	}
	return a.predict(ctx, frame, true)
}

func (a *OTARIAdapter) predict(ctx context.Context, frame dataframe.DataFrame, balanced bool) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return failed(err)
	}
	var sample transform.Sample
	sample.Points, err = f.points(t, f.sharedFeatures(), false)
	if err == nil {
		sample.Domains, err = f.domainsOf(t, targetSide)
	}
	if err != nil {
		return failed(err)
	}
	predictions, err := f.predict(ctx, sample)
	if err != nil {
		return failed(err)
	}
	result := dataframe.New(series.New(predictions.Values, series.Float, f.label))
	if !f.regression {
		result = classFrame(f.label, f.classes, predictions.Probabilities)
	}
	if balanced {
		result = result.Mutate(series.New(rows.Pick(f.classes.names, predictions.Balanced), series.String, f.label))
	}
	for _, kept := range a.config.Keep {
		if k, ok := t.columns.Find(kept); ok && !slices.Contains(result.Names(), t.names[k]) {
			result = result.Mutate(t.series(k))
		}
	}
	if f.regression {
		return result, result.Err
	}
	result = result.Mutate(series.New(predictions.Novelty, series.Float, cell.Unused("novelty", result.Names())))
	result = result.Mutate(series.New(predictions.Unknown, series.Bool, cell.Unused("unknown", result.Names())))
	return result, result.Err
}

func (f *fit) predict(ctx context.Context, sample transform.Sample) (transform.Predictions, error) {
	if f.label == "" {
		return transform.Predictions{}, fmt.Errorf("%w: the fit had no label column, so there is nothing to predict", transform.ErrLabels)
	}
	predictions, err := f.model.Predict(ctx, sample)
	return predictions, f.explain(err, "input")
}
