package adapters

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Diagnose examines the fit, as [transform.Model.Diagnose] does. It also warns about a
// class that the target seems to lack, names that differ only in spelling, and a feature that
// is not compared, looks like a row number or a label, or alone decides distances. Figures
// by class are in the order of Classes.
func (a *OTARIAdapter) Diagnose(ctx context.Context) (transform.Diagnostics, error) {
	f, err := a.current()
	if err != nil {
		return transform.Diagnostics{}, err
	}
	d, err := f.Model.Diagnose(ctx)
	if err != nil {
		return d, err
	}
	report, _ := f.Model.Report()
	var found []transform.Finding
	if report.UnmappedRows > 0 {
		absent := rows.Where(report.ClassShares, func(share float64) bool { return share == 0 })
		found = append(found, transform.Finding{
			Kind: wording.AbsentClass, Classes: rows.Pick(f.Classes.Names, absent),
			Numbers: []float64{float64(report.UnmappedRows)},
		})
	}
	if added := f.Classes.Names[f.SourceClasses():]; len(added) > 0 {
		found = append(found, transform.Finding{Kind: wording.AddedClass, Classes: slices.Clone(added)})
	}
	if d.OtherSign != nil {
		signs := transform.Finding{Kind: wording.OtherSign, Columns: rows.Pick(f.Features, d.OtherSign)}
		if !report.Regression {
			signs.Remedy = wording.KeepSigns
		}
		found = append(found, signs)
	}
	source, _ := f.Model.Samples()
	for _, finding := range (wording.Terms{}).Word(append(found, f.Doubts(report, source.Points)...)...) {
		d.Findings, d.Warnings = append(d.Findings, finding), append(d.Warnings, finding.Text)
	}
	return d, nil
}

// Verdict says what the fit gains over an ordinary model, as [transform.Model.Verdict] does. Its
// figures by class are in the order of Classes. It needs a Label.
func (a *OTARIAdapter) Verdict(ctx context.Context) (transform.Verdict, error) {
	f, err := a.current()
	if err != nil {
		return transform.Verdict{}, err
	}
	v, err := f.Model.Verdict(ctx, f.Features, f.Classes.Names)
	if err == nil && v.Rows == 0 && !a.config.Regression && !slices.ContainsFunc(f.Classes.Names, cell.NotNumber) {
		v.Steps = append(v.Steps, transform.Advice{Kind: wording.Regress, Text: wording.Regress.String()})
	}
	return v, f.Explain(err, table.Source)
}

// Audit measures by how much Predict beats a baseline on a batch of the target's domain, as
// [transform.Model.Audit] does. It also returns up to count rows to label next, in the form of Suggest. Fill
// them in, put them into the batch with [AddLabels], and call it again.
//
// The baseline names the column that holds what your own model predicts. If it is empty, the baseline is a
// linear model and a forest that are trained on the source as it is. Whatever labels the batch has are
// evidence, so they must be those that were asked for, or of random rows, or of all.
func (a *OTARIAdapter) Audit(ctx context.Context, batch dataframe.DataFrame,
	baseline string, count int) (_ transform.Audit, next dataframe.DataFrame, _ error) {
	failed := func(err error) (transform.Audit, dataframe.DataFrame, error) {
		return transform.Audit{}, dataframe.DataFrame{Err: err}, err
	}
	f, t, err := a.open(batch)
	switch {
	case err != nil:
		return failed(err)
	case count < 0:
		return failed(&otari.RangeError{Setting: "rows", Value: float64(count), Max: math.Inf(1)})
	case f.Label == "" || cell.Fold(f.Label) == frames.RowColumn:
		const form = "%w: an audit needs a fit with a label column, of a name other than %q"
		return failed(fmt.Errorf(form, transform.ErrLabels, frames.RowColumn))
	case baseline != "" && cell.ColumnKey(baseline) == cell.ColumnKey(f.Label):
		const form = "%w: %q is for the true labels, so the baseline needs another column"
		return failed(fmt.Errorf(form, otari.ErrSettings, baseline))
	}
	sample, err := f.Rows(t, transform.TargetSide)
	if err != nil {
		return failed(err)
	}
	theirs, added, err := f.Answers(&sample, t, baseline)
	if err != nil {
		return failed(err)
	}
	result, err := f.Model.Audit(ctx, sample, theirs)
	if err != nil {
		return failed(f.Explain(err, t.Name))
	}
	result.Summary += wording.NeverPredicted(added)
	next, err = f.Sheet(t, result.Next[:min(count, len(result.Next))])
	return result, next, err
}

// Evaluate measures what adaptation with the given settings does for a k-NN classifier or, under Regression, for
// ridge regression, as [transform.Evaluate] describes. Both frames need the Label column. An empty or missing label
// means that the row's class is unknown.
func Evaluate(ctx context.Context, source, target dataframe.DataFrame,
	config Config, protocol transform.Protocol) (transform.Evaluation, error) {
	if config.Label == "" {
		return transform.Evaluation{}, fmt.Errorf("%w: evaluation needs a Label", otari.ErrSettings)
	}
	p, x, y, err := prepare(config, source, target)
	if err == nil {
		err = cmp.Or(p.target.Require(p.Label), p.ReadLabels(&y, p.target))
	}
	if err != nil {
		return transform.Evaluation{}, err
	}
	evaluation, err := transform.Evaluate(ctx, x, y, p.Model.Config(), protocol)
	for k, report := range evaluation.Reports {
		evaluation.Reports[k] = p.Describe(report)
	}
	return evaluation, p.Explain(err, table.Source)
}
