package adapters

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// Diagnose examines the fit, as [transform.Model.Diagnose] does. It also warns about a
// class that the target seems to lack, and about a feature that looks like a row number
// or that alone decides distances. Figures by class are in the order of Classes.
func (a *OTARIAdapter) Diagnose(ctx context.Context) (transform.Diagnostics, error) {
	f := a.fitted.Load()
	if f == nil {
		return transform.Diagnostics{}, transform.ErrNotFitted
	}
	d, err := f.model.Diagnose(ctx)
	if err != nil {
		return d, err
	}
	report, err := f.model.Report()
	if report.UnmappedRows > 0 {
		absent := rows.Pick(f.classes.names, absentClasses(report))
		d.Warnings = append(d.Warnings, fmt.Sprintf("%d source rows were only shifted and scaled, not mapped, since the target seems to lack their classes: %s",
			report.UnmappedRows, cell.List(absent, 8)))
	}
	source, _ := f.model.Samples()
	variances := make([]float64, len(f.features))
	for k, name := range f.features {
		values := mat.Col(nil, k, source.Points)
		if variances[k] = stat.PopVariance(values, nil); looksLikeID(name, values) {
			d.Warnings = append(d.Warnings, fmt.Sprintf("the feature %q looks like a row ID; keep it if it is not a measurement", name))
		}
	}
	widest, effect := floats.MaxIdx(variances), effectOfUnits(report)
	others := slices.Delete(slices.Clone(variances), widest, widest+1)
	if rest := floats.Sum(others); effect != "" && rest > 0 && variances[widest] > 25*rest {
		d.Warnings = append(d.Warnings, fmt.Sprintf("the feature %q has %.1f%% of the variance, so %s", f.features[widest], 100*variances[widest]/(variances[widest]+rest), effect))
	}
	return d, err
}

// effectOfUnits says what a feature with most of the variance does under a fit, if anything.
func effectOfUnits(report transform.Report) string {
	switch {
	case report.Scale == transform.NoScale || report.Scale == transform.Normalize:
		return "it alone decides the cost; standardize if the features' scales differ by their units"
	case report.Scale == transform.Common && report.Space == transform.DataSpace:
		return "a KNN trained on the output will see little else; take the output in the model's space"
	}
	return ""
}

var idName = regexp.MustCompile(`(?i:(^|[ _.-])(id|index|key|row|no))$|[a-z]I[dD]$`)

// looksLikeID reports whether values are distinct whole numbers that count up, or
// have a name like an ID's.
func looksLikeID(name string, values []float64) bool {
	if len(values) < 5 || slices.Contains(values[1:], values[0]) || slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		return false
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	counting := sorted[len(sorted)-1]-sorted[0] == float64(len(values)-1)
	return len(sorted) == len(values) && (counting || idName.MatchString(name) || len(values) >= 20 && slices.IsSorted(values))
}
