package adapters

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// box is the range of each feature.
type box struct{ low, high []float64 }

func newBox(points *mat.Dense) (b box) {
	b.low, b.high = space.Bounds(points, space.Equal(points.RawMatrix().Rows))
	return b
}

// holds reports whether a point, which has the given features, is in the box, widened on each side by a part of its size.
func (b box) holds(point []float64, features []int, margin float64) bool {
	for c, k := range features {
		value := point[c]
		if slack := margin * (b.high[k] - b.low[k]); value < b.low[k]-slack || value > b.high[k]+slack {
			return false
		}
	}
	return true
}

// extent says where the fitted target lies, in the data's units and in the output's.
type extent struct {
	data, output box
	absent       []int // classes, whose rows lie elsewhere
}

func newExtent(model *transform.Model) (extent, error) {
	_, target := model.Samples()
	scaled, err := model.TransformTarget(target)
	if err != nil {
		return extent{}, err
	}
	report, err := model.Report()
	return extent{newBox(mat.DenseCopyOf(target.Points)), newBox(scaled), absentClasses(report)}, err
}

func absentClasses(report transform.Report) []int {
	return rows.Where(report.ClassShares, func(share float64) bool { return share == 0 })
}

// checkUnits refuses a table of the target's rows that should have been put into the model's
// space, and plainly was not: most of them lie where the target does in the data's units,
// and far from where it does in that space. A classifier would misread them in silence.
func (f *fit) checkUnits(t *table) error {
	if f.model.Config().Space == transform.DataSpace {
		return nil
	}
	misplaced := t.fault("", -1, errors.New("the rows are in the target's units, but mapped ones are in the model's space: use TargetInstances"))
	shared := f.sharedFeatures()
	names := rows.Pick(f.features, shared)
	if columns := slices.Concat(rows.Pick(f.outputColumns(), shared)...); !slices.Equal(columns, names) {
		if t.require(names...) == nil {
			return misplaced // Its categories are not yet spread over columns.
		}
		return nil
	}
	e, err := f.extent()
	if err != nil {
		return err
	}
	points, err := t.matrix(names)
	if err != nil {
		return err
	}
	raw := 0
	for i, class := range f.classes.encode(f.classNames(t)) {
		if point := points.RawRowView(i); e.data.holds(point, shared, 0.1) && !e.output.holds(point, shared, 1) && !slices.Contains(e.absent, class) {
			raw++
		}
	}
	if 2*raw > t.frame.Nrow() {
		return misplaced
	}
	return nil
}
