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

	"github.com/go-otari/otari/transform"
)

// Diagnose examines the fit, as [transform.Model.Diagnose] does. It also warns about
// a feature that looks like a row number, or that alone decides the cost. Figures by
// class are in the order of Classes.
func (a *OTARIAdapter) Diagnose(ctx context.Context) (transform.Diagnostics, error) {
	f := a.fitted.Load()
	if f == nil {
		return transform.Diagnostics{}, transform.ErrNotFitted
	}
	d, err := f.model.Diagnose(ctx)
	if err != nil {
		return d, err
	}
	source, _ := f.model.Samples()
	variances := make([]float64, len(f.features))
	for k, name := range f.features {
		values := mat.Col(nil, k, source.Points)
		if variances[k] = stat.PopVariance(values, nil); looksLikeID(name, values) {
			d.Warnings = append(d.Warnings, fmt.Sprintf("the feature %q looks like a row ID; keep it if it is not a measurement", name))
		}
	}
	report, err := f.model.Report()
	widest, standardized := floats.MaxIdx(variances), report.Scale == transform.Standardize || report.Scale == transform.StandardizeNormalize
	others := slices.Delete(slices.Clone(variances), widest, widest+1)
	if rest := floats.Sum(others); !standardized && rest > 0 && variances[widest] > 25*rest {
		d.Warnings = append(d.Warnings, fmt.Sprintf("the feature %q has %.1f%% of the variance, so it alone decides the cost; standardize if the features' scales differ by their units",
			f.features[widest], 100*variances[widest]/(variances[widest]+rest)))
	}
	return d, err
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
