package regress

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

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

// Lesson is what the values of some target points have taught.
type Lesson struct {
	Level Level
	// Residuals has an entry for each target point, and is nil if there are no values. It holds what a point's value
	// has beyond the prediction at the Level, as far as the points predict that of one another.
	Residuals []float64
}

// Learn returns the shift in the light of the target's values, and what else they teach.
func (s Shift) Learn(ctx context.Context, source, target points.Set, units geometry.Units) (Shift, Lesson, error) {
	valued := target.Valued()
	known, places := target.Subset(valued).Distinct()
	j, err := newJudge(ctx, source, known, units)
	if err != nil {
		return s, Lesson{}, err
	}
	s.Match = j.blend(s)
	level, residuals := j.level(j.predict(s.Match))
	part, err := predictable(ctx, known, residuals, units)
	lesson := Lesson{level, make([]float64, target.Len())}
	for k, i := range valued {
		lesson.Residuals[i] = part * residuals[places[k]]
	}
	return s, lesson, err
}

// notes say what the shift does to a source, and what so many target labels have done.
func (s Shift) notes(source points.Set, labels int, lesson Lesson) []string {
	undone := math.Round(100 * s.Undone())
	notes := []string{fmt.Sprintf("the linear map undoes %.0f%% of the difference in means and spreads, as one of measurement; %.0f%% is put down to the population, and left alone", undone, 100-undone)}
	if none := identity(s.full.From); slices.Equal(s.full.To, none.To) && slices.Equal(s.full.Stretch, none.Stretch) {
		notes[0] = "the linear map changes nothing, since the tables' numbers differ no more than in two samples of one"
	}
	if labels == 0 {
		return notes
	}
	level := lesson.Level
	if lesson.Local() {
		notes = append(notes, "each label of the source also gets the error that the target's labels show around its mapped row")
	}
	if level == (Level{}) {
		return append(notes, fmt.Sprintf("the source's labels keep their level, since %d of the target's show no other", labels))
	}
	valued := source.Subset(source.Valued())
	how := fmt.Sprintf("by %+.4g", level.Offset+level.Growth*stat.Mean(valued.Values, valued.Shares))
	if level.Growth != 0 {
		how += fmt.Sprintf(" on average (y becomes %.4g·y %+.4g)", 1+level.Growth, level.Offset)
	}
	return append(notes, fmt.Sprintf("the source's labels are changed %s, to the level of %d of the target's", how, labels))
}
