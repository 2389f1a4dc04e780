package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// These were chosen on the reference tasks of docs/figures.md, over a few draws of 20 labels.
const (
	ownLead      = 6 // log-odds by which the shift's own map starts ahead of the two others
	sourceLabels = 4 // that the source's error counts as, beside the labels' own
	forestLead   = 2 // times that a forest counts beside a Regressor that is as precise, since it errs more beyond its points
	// These are the variances, in those of an estimate, that it must exceed. A few far rows can set a slope.
	offsetDoubt, growthDoubt = 2.5, 4
)

// judge compares models of the source with some distinct target points that have values.
type judge struct {
	regressor Regressor
	forest    Forest
	known     points.Set
	size      float64 // their effective number
}

func newJudge(ctx context.Context, source, known points.Set, units geometry.Units) (j judge, err error) {
	j.known, j.size = known, known.EffectiveLen()
	j.regressor, err = NewRegressor(ctx, source, units)
	if err != nil {
		return j, err
	}
	source = source.Subset(source.Valued()).Draw(sampleSize)
	j.forest, err = NewForest(ctx, units.OneHot(source.Matrix), source.Values, source.Shares)
	return j, err
}

// noise returns the variance of errors that have lost some degrees of freedom. The source's own error counts
// as so many more, so that a label or two decide little.
func (j judge) noise(errors []float64, lost, more float64) float64 {
	squares := j.size*stat.PopVariance(errors, j.known.Shares) + more*j.regressor.Error()*j.regressor.Error()
	return squares/(max(j.size-lost, 0)+more) + 1e-300
}

// scatter returns the noise of predictions, once they have the values' mean and scale.
func (j judge) scatter(predicted []float64) float64 {
	return j.noise(less(j.known.Values, 1+j.growth(predicted, j.known.Values), predicted), 1, 1)
}

// less returns some values less a multiple of others.
func less(values []float64, factor float64, others []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(values)), values, -factor, others)
}

// predict returns the known points' values once a match is undone: those of a Regressor and a plain Forest together,
// by their precisions, since the user may have either kind, and those of the first alone.
func (j judge) predict(m space.Match) (both, byRegressor []float64) {
	units := j.regressor.units
	undone := units.Scaler.Coding.AllNumbers().MoveNumbers(j.known.Matrix, m.Inverse().Apply)
	byRegressor, byForest := j.regressor.Predict(undone), j.forest.Predict(units.OneHot(undone))
	// The source's error is known only for the Regressor, so the forest's departure from that counts as one more.
	departures := less(byRegressor, 1, byForest)
	mean, variance := stat.PopMeanVariance(departures, j.known.Shares)
	ofForest := j.scatter(byForest) + (mean*mean+variance)/(j.size*j.size)
	part := 1 / (1 + ofForest/j.scatter(byRegressor)/forestLead)
	return less(byRegressor, part, departures), byRegressor
}

// blend averages no map, the shift's own and the one that undoes everything, since a few labels are too noisy to
// pick one. Each counts by its likelihood.
func (j judge) blend(s Shift) space.Match {
	matches := []space.Match{s.Match, identity(s.Match.From), s.full}
	logs := mat.NewDense(1, len(matches), nil)
	for k, m := range matches {
		predicted, _ := j.predict(m)
		logs.Set(0, k, -(j.size-1)/2*math.Log(j.noise(less(j.known.Values, 1, predicted), 1, 1)))
	}
	logs.Set(0, 0, logs.At(0, 0)+ownLead+10/(j.size*j.size))
	return space.Blend(matches, classify.Softmax(logs, 1).RawRowView(0))
}

// level returns that of the known values over their predictions, and the errors that are left, less their mean.
// A long tail would set the mean of a few, so errors are clipped, the less the more there are (Catoni).
func (j judge) level(predicted, byRegressor []float64) (Level, []float64) {
	const normalMAD = 1.48 // the deviation of a normal distribution, over its median absolute one
	shares, growth := j.known.Shares, j.growth(predicted, j.known.Values)
	errors := less(j.known.Values, 1+growth, predicted)
	center, distances := median(errors, shares), make([]float64, len(errors))
	for i, e := range errors {
		distances[i] = math.Abs(e - center)
	}
	part := j.size / (j.size + sourceLabels)
	deviation := math.Hypot(math.Sqrt(part)*normalMAD*median(distances, shares), math.Sqrt(1-part)*j.regressor.Error())
	bound := max(math.Sqrt(j.size)/3, 1) * deviation
	for i, e := range errors {
		errors[i] = min(max(e, center-bound), center+bound)
	}
	values := less(errors, -1-growth, predicted)

	// A forest flattens the ends of the range, which would pass for growth.
	growth = min(j.growth(predicted, values), max(j.growth(byRegressor, values), 0))
	errors, center = less(values, 1+growth, predicted), stat.Mean(predicted, shares)
	offset := beyond(stat.Mean(values, shares)-center, offsetDoubt*j.noise(errors, 1, sourceLabels)/j.size)
	floats.AddConst(-stat.Mean(errors, shares), errors)
	return Level{Offset: offset - growth*center, Growth: growth}, errors
}

// growth returns the slope of values on their predictions, less 1, as far as that is beyond chance.
func (j judge) growth(predicted, values []float64) float64 {
	counts := floats.ScaleTo(make([]float64, len(values)), 2, j.known.Shares) // Its weights must sum to more than 1.
	_, slope := stat.LinearRegression(predicted, values, counts, false)
	spread := stat.PopVariance(predicted, j.known.Shares)
	if !(spread > 0 && slope > 0) {
		return 0
	}
	return beyond(slope-1, growthDoubt*j.noise(less(values, slope, predicted), 2, sourceLabels)/(j.size*spread))
}

// median is the mean of the two middle values, where the weights part evenly.
func median(values, shares []float64) float64 {
	low := rows.Quantile(slices.Clone(values), slices.Clone(shares), 0.5-1e-9)
	return (low + rows.Quantile(slices.Clone(values), slices.Clone(shares), 0.5+1e-9)) / 2
}

// beyond shrinks an estimate toward 0, which it is unless its square exceeds a variance (James and Stein).
func beyond(estimate, variance float64) float64 {
	if estimate*estimate > variance {
		return estimate - variance/estimate
	}
	return 0
}
