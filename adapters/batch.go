package adapters

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Predict classifies rows of the target's domain, fitted or new, as [transform.Model.Predict] does. The frame has
// the likeliest class under the Label's name, each class's probability in a column such as "label=c", the columns
// that pass through, and last "novelty" and "unknown". Those two get underscores at their end if their names are taken.
// Under Regression it has just the number, under the Label's name, and those that pass through.
func (a *OTARIAdapter) Predict(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.predict(ctx, frame, false)
}

// PredictBalanced is Predict for someone who must find a rare class. It picks each row's class by its probability
// over its share of the fitted target, which finds more of the rare ones and is wrong more often. The probabilities
// are Predict's.
func (a *OTARIAdapter) PredictBalanced(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	if a.config.Regression {
		return table.Failed(fmt.Errorf("%w: a regression has no classes to balance", otari.ErrSettings))
	}
	return a.predict(ctx, frame, true)
}

func (a *OTARIAdapter) predict(ctx context.Context,
	frame dataframe.DataFrame, balanced bool) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return table.Failed(err)
	}
	sample, err := f.ForPrediction().Bare(t, f.Where(f.Compared))
	if err != nil {
		return table.Failed(err)
	}
	predictions, err := f.predict(ctx, sample)
	if err != nil {
		return table.Failed(err)
	}
	if balanced {
		return f.Predicted(t, predictions, predictions.Balanced)
	}
	return f.Predicted(t, predictions, nil)
}

func (f *fit) predict(ctx context.Context, sample transform.Sample) (transform.Predictions, error) {
	if f.Label == "" {
		const form = "%w: the fit had no label column, so there is nothing to predict"
		return transform.Predictions{}, fmt.Errorf(form, transform.ErrLabels)
	}
	predictions, err := f.Model.Predict(ctx, sample)
	return predictions, f.Explain(err, table.Input)
}

// Check says whether new rows are still like the fitted ones of a side, as [transform.Model.Check] does. It passes
// over the columns that it is to ignore. Rows of a domain that the fit never saw have drifted.
func (a *OTARIAdapter) Check(frame dataframe.DataFrame,
	side transform.Side, ignore ...string) (transform.Drift, error) {
	f, t, err := a.openSide(frame, side)
	if err != nil {
		return transform.Drift{}, err
	}
	return f.check(t, side, ignore)
}

func (f *fit) check(t *table.Table, side transform.Side, ignore []string) (transform.Drift, error) {
	sample, strangers, err := f.Gappy(t, side, ignore)
	if err != nil {
		return transform.Drift{}, err
	}
	drift, err := f.Model.Check(sample, side, f.Features)
	if err != nil || strangers == nil {
		return drift, f.Explain(err, t.Name)
	}
	// Their shift is unknown, so only a column without values says anything.
	drift.Findings = slices.DeleteFunc(drift.Findings, func(c transform.Change) bool {
		return !c.Broken || c.Kind != wording.MoreGaps && c.Kind != wording.Dead
	})
	var kinds []wording.Kind
	drift.Columns = nil
	for _, c := range drift.Findings {
		drift.Columns, kinds = append(drift.Columns, c.Column), append(kinds, c.Kind)
	}
	added := columns.NewVocabulary(nil).With(rows.Pick(t.Texts(f.Domain), strangers)).Names
	drift.Drifted, drift.Broken, drift.Summary = true, kinds != nil, wording.NewDomains(side, f.Domain, added)
	if drift.Broken {
		drift.Summary += " " + wording.Drift(drift.Rows, side, drift.Columns, kinds, true)
	}
	size := float64(len(strangers)) / float64(t.Frame.Nrow())
	drift.Findings = append(drift.Findings, transform.Change{Column: f.Domain, Kind: wording.NewDomain, Size: size})
	drift.Columns = append(drift.Columns, f.Domain)
	return drift, nil
}

// Strays counts the values of new rows that are unlike any fitted one, as [transform.Model.Strays]
// does. The counts are in the order of Features.
func (a *OTARIAdapter) Strays(frame dataframe.DataFrame, side transform.Side) (transform.Strays, error) {
	f, t, err := a.openSide(frame, side)
	if err != nil {
		return transform.Strays{}, err
	}
	sample, err := f.ForStrays().Rows(t, side)
	if err != nil {
		return transform.Strays{}, err
	}
	strays, err := f.Model.Strays(sample, side)
	return strays, f.Explain(err, t.Name)
}

// openSide is open, for a side that the caller has named.
func (a *OTARIAdapter) openSide(frame dataframe.DataFrame, side transform.Side) (*fit, *table.Table, error) {
	if side != transform.SourceSide && side != transform.TargetSide {
		return nil, nil, fmt.Errorf("%w: unknown %v", otari.ErrSettings, side)
	}
	return a.open(frame)
}
