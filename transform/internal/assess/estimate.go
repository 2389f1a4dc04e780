package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Estimate holds the figures of a verdict. Scores are in percent.
type Estimate struct {
	Baseline Baseline
	// With and Without are the scores of 1-NN with the map and without. Their difference may be off by Margin.
	With, Without, Margin float64
	// These hold each class's share of a side.
	SourceShares, TargetShares []float64
	// Unknown is the share of the target that is like no class of the source.
	Unknown float64
	// Absent lists the classes that the target lacks.
	Absent []int

	inferred float64 // the score of the inferred classes themselves
	// dominant is the feature with most of the variance that the classifier sees, and dominance its part.
	dominant  int
	dominance float64

	refined, unshifted, dataUnits bool
}

// Estimates err by about this many points, however well the accounts of the shift agree.
const leastChange = 2

// Harmful reports whether the map seems to lose over 2 points.
func (e Estimate) Harmful() bool { return e.With < e.Without-leastChange }

// Helpful reports whether it seems to gain that.
func (e Estimate) Helpful() bool { return e.With > e.Without+leastChange }

// Sure reports whether the difference is beyond its margin.
func (e Estimate) Sure() bool { return math.Abs(e.With-e.Without) > e.Margin }

// Compare scores predictions for a sample, made with a map in the given units and without it.
// The margin grows with the spread of their difference over the accounts of the shift, if it has those.
func Compare(with, without []int, sample infer.Sample, units geometry.Units, refined bool) Estimate {
	r, shares := sample.Result, sample.Target.Shares
	// A refined map follows the likeliest classes, so it must not be judged as if those were sure.
	truthOf := classify.Sharpen
	if refined {
		truthOf = r.Calibrate
	}
	truth := weighted(truthOf(r.Probabilities), shares)
	e := Estimate{
		With: classify.Score(with, truth), Without: classify.Score(without, truth),
		SourceShares: sample.SourceShares, TargetShares: space.Mean(classify.Sharpen(r.Probabilities), shares),
		inferred: classify.Score(classify.Likeliest(r.Probabilities), weighted(r.Calibrate(r.Probabilities), shares)),
		refined:  refined, unshifted: r.Unshifted, dataUnits: !units.Model,
	}
	e.Absent = labels.Absent(e.SourceShares, classify.Masses(classify.Likeliest(r.Probabilities), shares, len(e.SourceShares)), sample.Target)
	e.dominant, e.dominance = dominant(sample.Target, units)
	chance, variance := 0.0, float64(leastChange*leastChange)
	for k, share := range shares {
		if with[k] != without[k] {
			chance += 1e4 * share * share * (1 - floats.Max(truth.RawRowView(k))/share)
		}
	}
	for k, account := range r.Accounts {
		own := weighted(truthOf(account), shares)
		off := classify.Score(r.Renumber(with), own) - classify.Score(r.Renumber(without), own) - (e.With - e.Without)
		variance += r.Weights[k] * off * off
	}
	if shared := 0.4 * (100 - e.inferred); refined {
		variance += shared * shared // The map shares the errors of the inferred classes.
	}
	e.Margin = min(1.3*math.Sqrt(variance+max(chance, 0)), 100) // That holds about four times in five.
	return e
}

// weighted scales each row of a table by its share, and returns the table.
func weighted(table *mat.Dense, shares []float64) *mat.Dense {
	for k, share := range shares {
		floats.Scale(share, table.RawRowView(k))
	}
	return table
}

// WithUnknown returns the estimate for a target with a share more, on which no prediction can be right.
func (e Estimate) WithUnknown(share float64) Estimate {
	e.Unknown, e.With, e.Without = share, (1-share)*e.With, (1-share)*e.Without
	return e
}

// dominant returns the feature with the largest part of the variance of raw points in some
// units, and that part. With under three features the part is 0, since one has to lead.
func dominant(raw points.Set, units geometry.Units) (feature int, part float64) {
	_, deviations := space.Moments(units.OneHot(units.Express(raw.Matrix)), space.Equal(raw.Len()))
	variances, size := make([]float64, raw.Dim()), floats.Norm(deviations, 2)
	if raw.Dim() < 3 || size == 0 {
		return 0, 0
	}
	for c, axis := range units.Scaler.Coding.Axes(raw.Dim()) {
		variances[axis.Feature] += (deviations[c] / size) * (deviations[c] / size)
	}
	return floats.MaxIdx(variances), floats.Max(variances)
}
