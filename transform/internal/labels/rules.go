package labels

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

// ErrUnusable is the cause of errors about labels.
var ErrUnusable = errors.New("unusable labels")

// ErrNone says that labels are needed, and there are none.
var ErrNone = fmt.Errorf("%w: no row has one", ErrUnusable)

// ErrNotClasses says that labels which were taken for classes do not look like any.
var ErrNotClasses = wording.Advise(fmt.Errorf("%w: they look like measurements or IDs", ErrUnusable), wording.ChooseTask)

// CheckLength refuses labels or values that are not one for each point.
func CheckLength(p points.Set, given int) error {
	if given != p.Len() {
		return p.Fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrUnusable, given, p.Len()))
	}
	return nil
}

// CheckValues refuses values, if there are any, that are too large or not one for each point.
func CheckValues(p points.Set) error {
	if i := slices.IndexFunc(p.Values, func(value float64) bool { return math.Abs(value) > 1e150 }); i >= 0 {
		return p.Fault(i, -1, fmt.Errorf("%w: %g is %w", ErrUnusable, p.Values[i], otari.ErrMagnitude))
	}
	if len(p.Values) == 0 {
		return nil
	}
	return CheckLength(p, len(p.Values))
}

// Count returns the number of classes among some points. It checks that a table of
// them, with the given number of rows, would be of a sensible size.
func Count(p points.Set, height int) (int, error) {
	const maxEntries = 1 << 25
	if p.Labeled() == nil {
		return 0, p.Fault(-1, -1, ErrNone)
	}
	last := slices.Max(p.Labels)
	if last >= maxEntries/height {
		return 0, p.Fault(-1, -1, fmt.Errorf("%w: %d classes are too many for %d rows", ErrUnusable, uint(last)+1, height))
	}
	return last + 1, nil
}

// MostClasses is the most that labels can make and still be taken for classes.
const MostClasses = 1000

// AreIDs reports whether labels look like identifiers or measurements: they make too many classes
// for any to be inferred. Beyond 20 classes each needs 3 rows on average, and 5 toward the most.
func AreIDs(labels []int) bool {
	const few, leastRows, mostRows = 20, 3, 5
	if labels == nil {
		return false
	}
	last := float64(slices.Max(labels))
	return last >= MostClasses || last >= few && float64(len(rows.Labeled(labels))) < last*max(leastRows, mostRows*last/MostClasses)
}

// CheckRefinable refuses labels that refinement cannot serve.
func (c Classes) CheckRefinable(source, target points.Set) error {
	// Inference holds a dozen tables of the classes by the points, which is only harmless while they are small.
	const smallTable = 1 << 21
	count := c.Count()
	if count*max(source.Len(), target.Len()) > smallTable && AreIDs(c.Of) {
		return source.Fault(-1, -1, fmt.Errorf("%w: %d classes in %d rows look like IDs or measurements; refinement takes up to %d classes, with 3 to 5 rows to a class on average",
			ErrUnusable, count, source.Len(), MostClasses))
	}
	if target.Labeled() == nil {
		return nil
	}
	sizes := make([]int, count)
	for _, j := range target.Labeled() {
		class := target.Labels[j]
		if c.Factors != nil && (class >= count || c.Factors[class] == 0) {
			return target.Fault(j, -1, fmt.Errorf("%w: this class was given no share of the target", ErrUnusable))
		}
		if sizes[class]++; c.Added(class) && 2*sizes[class] > target.Len() {
			return target.Fault(slices.Index(target.Labels, class), -1, fmt.Errorf("%w: most rows have this class, which the source lacks; an empty cell marks an unknown label", ErrUnusable))
		}
	}
	// One class may be all that was looked for.
	if named := rows.Where(sizes, func(size int) bool { return size > 0 }); len(named) > 1 && len(rows.Where(named, c.Added)) == len(named) {
		return target.Fault(target.Labeled()[0], -1, fmt.Errorf("%w: none of them is a class of the source; are they written in another way?", ErrUnusable))
	}
	return nil
}

// Absent returns the classes that a target lacks: those that are the likeliest in only a stray
// row or two, none of them labeled, where the source would lead one to expect many more. It
// takes each class's share of the source, and the share of the target in which it is the likeliest.
func Absent(sourceShares, targetShares []float64, target points.Set) (absent []int) {
	const strayRows, strayPart = 3, 0.15
	size := target.EffectiveLen()
	for class, share := range targetShares {
		if share*size+1e-6 < strayRows-0.5 && share < strayPart*sourceShares[class] && !slices.Contains(target.Labels, class) {
			absent = append(absent, class)
		}
	}
	return absent
}

// Unlikely returns those of some classes whose expected share of a target is under half of that in the source.
// The others are there, though they may be too rare to be the likeliest anywhere.
func Unlikely(classes []int, sourceShares, expectedShares []float64) []int {
	return slices.DeleteFunc(slices.Clone(classes), func(class int) bool { return expectedShares[class] >= sourceShares[class]/2 })
}
