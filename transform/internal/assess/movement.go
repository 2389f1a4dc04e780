package assess

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Movement has the fields of package transform's, which describes them.
type Movement struct{ Mean, RMS, SourceError float64 }

// NewMovement compares a regressor's predictions with adaptation and without.
func NewMovement(with, without, shares []float64, sourceError float64) Movement {
	mean, variance := stat.PopMeanVariance(floats.SubTo(make([]float64, len(with)), with, without), shares)
	return Movement{mean, math.Hypot(mean, math.Sqrt(max(variance, 0))), sourceError}
}

// Explain takes whether the target lies within the source, and whether the fit had labels of it.
func (m Movement) Explain(within, labeled bool) (summary, cause string, steps []Step) {
	summary = fmt.Sprintf("Adaptation moves a regressor's predictions by %.3g, as a root mean square, and by %+.3g on average.", m.RMS, m.Mean)
	summary += fmt.Sprintf(" A linear model errs by %.3g within the source.", m.SourceError)
	if labeled {
		return summary + " The labels that it was fitted to cannot show whether that helps.", "", []Step{Audit}
	}
	if within {
		summary, cause = summary+" The target lies within the source, so no map is needed.", "the target lies within the source"
	}
	return summary + " Harm cannot be ruled out without labels, nor can a change in the label's level be seen.", cause, []Step{Label, Audit}
}
