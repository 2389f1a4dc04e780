package regress

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// Level takes the source's labels to the target's: y becomes Offset + (1 + Growth)·y. The zero value
// changes nothing.
type Level struct{ Offset, Growth float64 }

// Apply returns the changed values. Nil stays nil.
func (l Level) Apply(values []float64) []float64 {
	changed := slices.Clone(values)
	for i, value := range changed {
		changed[i] += l.Offset + l.Growth*value
	}
	return changed
}

// Weigh returns the shift and the level in the light of some target points with values. It averages no map,
// the shift's own and the one that undoes everything, since a few labels are too noisy to pick one. Each counts
// by the likelihood of the errors about their mean. Those are of a Regressor and a plain Forest together, by their
// precisions, since the user may have either kind.
func (s Shift) Weigh(ctx context.Context, source, known points.Set, units geometry.Units) (Shift, Level, error) {
	r, err := NewRegressor(ctx, source, units)
	if err != nil {
		return s, Level{}, err
	}
	source, known = source.Subset(source.Valued()).Draw(sampleSize), known.Merged()
	forest, err := NewForest(ctx, units.OneHot(source.Matrix), source.Values, source.Shares)
	if err != nil {
		return s, Level{}, err
	}
	size, prior := known.EffectiveLen(), r.Error()*r.Error()
	// The source's own error counts as one more, so that a label or two decide little.
	noise := func(predicted []float64, growth, lost float64) float64 {
		errors := floats.AddScaledTo(make([]float64, len(predicted)), known.Values, -1-growth, predicted)
		return (size*stat.PopVariance(errors, known.Shares)+prior)/(max(size-lost, 0)+1) + 1e-300
	}
	predict := func(m space.Match) []float64 {
		undone := units.Scaler.Coding.AllNumbers().MoveNumbers(known.Matrix, m.Inverse().Apply)
		predicted, byForest := r.Predict(undone), forest.Predict(units.OneHot(undone))
		part := 1 / (1 + noise(byForest, 0, 1)/noise(predicted, 0, 1))
		floats.Scale(1-part, predicted)
		return floats.AddScaledTo(predicted, predicted, part, byForest)
	}
	matches := []space.Match{identity(s.Match.From), s.Match, s.full}
	logs := mat.NewDense(1, len(matches), nil)
	for k, m := range matches {
		logs.Set(0, k, -(size-1)/2*math.Log(noise(predict(m), 0, 1)))
	}
	// With no labels to go by, the shift's own is to stand. From about ten on, the three start alike.
	logs.Set(0, 1, logs.At(0, 1)+10/(size*size))
	s.Match = space.Blend(matches, classify.Softmax(logs, 1).RawRowView(0))

	predicted := predict(s.Match)
	center, spread := stat.PopMeanVariance(predicted, known.Shares)
	var level Level
	counts := floats.ScaleTo(make([]float64, known.Len()), 2, known.Shares) // Its weights must sum to more than 1.
	if _, slope := stat.LinearRegression(predicted, known.Values, counts, false); spread > 0 && slope > 0 {
		level.Growth = beyond(slope-1, 4*noise(predicted, slope-1, 2)/(size*spread)) // Twice its error, since a few far rows set a slope.
	}
	level.Offset = beyond(stat.Mean(known.Values, known.Shares)-center, noise(predicted, level.Growth, 1)/size) - level.Growth*center
	return s, level, nil
}

// Notes say what the shift does to a source, and what so many target labels have done.
func (s Shift) Notes(source points.Set, labels int, level Level) []string {
	undone := math.Round(100 * s.Undone())
	notes := []string{fmt.Sprintf("the linear map undoes %.0f%% of the difference in means and spreads, as one of measurement; %.0f%% is put down to the population, and left alone", undone, 100-undone)}
	if none := identity(s.full.From); slices.Equal(s.full.To, none.To) && slices.Equal(s.full.Stretch, none.Stretch) {
		notes[0] = "the linear map changes nothing, since the tables' numbers differ no more than in two samples of one"
	}
	if labels == 0 {
		return notes
	}
	if level == (Level{}) {
		return append(notes, fmt.Sprintf("the source's labels stay as they are, since %d of the target's show no other level", labels))
	}
	valued := source.Subset(source.Valued())
	how := fmt.Sprintf("by %+.4g", level.Offset+level.Growth*stat.Mean(valued.Values, valued.Shares))
	if level.Growth != 0 {
		how += fmt.Sprintf(" on average (y becomes %.4g·y %+.4g)", 1+level.Growth, level.Offset)
	}
	return append(notes, fmt.Sprintf("the source's labels are changed %s, to the level of %d of the target's", how, labels))
}

// beyond shrinks an estimate toward 0, which it is unless its square exceeds a variance (James and Stein).
func beyond(estimate, variance float64) float64 {
	if estimate*estimate > variance {
		return estimate - variance/estimate
	}
	return 0
}
