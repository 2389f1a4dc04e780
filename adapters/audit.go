package adapters

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Audit measures by how much Predict beats a baseline on a batch of the target's domain, as
// [transform.Model.Audit] does. It also returns up to count rows to label next, in the form of Suggest. Fill
// them in, put them into the batch with [AddLabels], and call it again.
//
// The baseline names the column that holds what your own model predicts. If it is empty, the baseline is a
// linear model and a forest that are trained on the source as it is. Whatever labels the batch has are
// evidence, so they must be those that were asked for, or of random rows, or of all.
func (a *OTARIAdapter) Audit(ctx context.Context, batch dataframe.DataFrame, baseline string, count int) (_ transform.Audit, next dataframe.DataFrame, _ error) {
	result, next, err := a.audit(ctx, batch, baseline, count)
	if err != nil {
		return transform.Audit{}, dataframe.DataFrame{Err: err}, err
	}
	return result, next, nil
}

func (a *OTARIAdapter) audit(ctx context.Context, batch dataframe.DataFrame, baseline string, count int) (result transform.Audit, next dataframe.DataFrame, _ error) {
	f, t, err := a.open(batch)
	switch {
	case err != nil:
		return result, next, err
	case count < 0:
		return result, next, &otari.RangeError{Setting: "rows", Value: float64(count), Max: math.Inf(1)}
	case f.label == "" || cell.Fold(f.label) == rowColumn:
		return result, next, fmt.Errorf("%w: an audit needs a fit with a label column, of a name other than %q", transform.ErrLabels, rowColumn)
	case baseline != "" && cell.ColumnKey(baseline) == cell.ColumnKey(f.label):
		return result, next, fmt.Errorf("%w: %q is for the true labels, so the baseline needs another column", otari.ErrSettings, baseline)
	}
	sample, err := f.sample(t, targetSide, false, false)
	if err != nil {
		return result, next, err
	}
	theirs, note, err := f.answers(t, &sample, baseline)
	if err != nil {
		return result, next, err
	}
	result, err = f.model.Audit(ctx, sample, theirs)
	if err != nil {
		return result, next, f.explain(err, t.name)
	}
	result.Summary += note
	next, err = f.sheet(t, result.Next[:min(count, len(result.Next))])
	return result, next, err
}

// answers gives a sample the table's labels, and returns the baseline's predictions if there is such a column.
// Both may have classes that the source lacks. The note names those, since they may be mistyped.
func (f *fit) answers(t *table, sample *transform.Sample, baseline string) (theirs []float64, note string, _ error) {
	if f.regression {
		theirs, err := f.valueAnswers(t, sample, baseline)
		return theirs, "", err
	}
	classes := f.classes
	if baseline != "" {
		if err := t.require(baseline); err != nil {
			return nil, "", err
		}
		texts := t.texts(baseline)
		classes = classes.with(texts)
		codes := classes.encode(texts)
		if i := slices.Index(codes, -1); i >= 0 {
			return nil, "", t.fault(baseline, i, fmt.Errorf("%w: the baseline needs a prediction for every row", transform.ErrLabels))
		}
		if err := f.checkClasses(t, baseline, codes); err != nil {
			return nil, "", err
		}
		for _, code := range codes {
			theirs = append(theirs, float64(code))
		}
	}
	if t.has(f.label) {
		classes = classes.with(t.texts(f.label))
		sample.Labels = classes.encode(t.texts(f.label))
	}
	if added := classes.names[len(f.classes.names):]; len(added) > 0 {
		note = fmt.Sprintf(" These are not classes of the source, so the model never predicts them: %s.", cell.List(added, 8))
	}
	return theirs, note, f.checkClasses(t, f.label, sample.Labels)
}

// checkClasses refuses a column that has classes, but none of the source's.
func (f *fit) checkClasses(t *table, column string, codes []int) error {
	given := rows.Labeled(codes)
	if given == nil || slices.Min(rows.Pick(codes, given)) < len(f.classes.names) {
		return nil
	}
	return t.fault(column, given[0], fmt.Errorf("%w: neither %q nor any other is a class of the source, which has %s",
		transform.ErrLabels, t.texts(column)[given[0]], cell.List(f.classes.names, 8)))
}
