package frames

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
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

// holds reports whether a point, which has the given features, is in the box once that is widened on each side by
// a part of its size.
func (b box) holds(point []float64, features []int, part float64) bool {
	for c, k := range features {
		if slack := part * (b.high[k] - b.low[k]); point[c] < b.low[k]-slack || point[c] > b.high[k]+slack {
			return false
		}
	}
	return true
}

// extent says where the fitted target lies, in the data's units and in the output's.
type extent struct {
	data, output box
	shares       []float64 // of the classes; the rows of one without any lie elsewhere
}

func newExtent(model *transform.Model) (extent, error) {
	_, target := model.Samples()
	scaled, err := model.TransformTarget(target)
	if err != nil {
		return extent{}, err
	}
	report, err := model.Report()
	return extent{newBox(mat.DenseCopyOf(target.Points)), newBox(scaled), report.ClassShares}, err
}

// Varying returns a function that reports whether a column of mapped points varies in the fitted target.
func (f *Fit) Varying() (func(column int) bool, error) {
	e, err := f.extent()
	return func(c int) bool { return e.output.low[c] < e.output.high[c] }, err
}

// CheckUnits refuses a table of the target's rows that should have been put into the model's
// space, and plainly was not: most of them lie where the target does in the data's units,
// and far from where it does in that space. A classifier would misread them in silence.
func (f *Fit) CheckUnits(t *table.Table) error {
	if f.InData() {
		return nil
	}
	const fault = "the rows are in the target's units, but mapped ones are in the model's space: use TargetInstances"
	shared := f.Shared()
	names := rows.Pick(f.Features, shared)
	if !slices.Equal(slices.Concat(rows.Pick(f.OutputColumns(), shared)...), names) {
		if t.Require(names...) == nil {
			return t.Faultf("", -1, fault) // Its categories are not yet spread over columns.
		}
		return nil
	}
	e, extentErr := f.extent()
	points, err := t.Matrix(false, names...)
	if err := cmp.Or(extentErr, err); err != nil {
		return err
	}
	raw := 0
	for i, class := range f.Classes.Encode(f.ClassNames(t)) {
		point, absent := points.RawRowView(i), class >= 0 && class < len(e.shares) && e.shares[class] == 0
		if e.data.holds(point, shared, 0.1) && !e.output.holds(point, shared, 1) && !absent {
			raw++
		}
	}
	if 2*raw > t.Frame.Nrow() {
		return t.Faultf("", -1, fault)
	}
	return nil
}

// ClassNames returns a table's labels as the source spells them.
func (f *Fit) ClassNames(t *table.Table) []string {
	labels := slices.Repeat([]string{columns.Unknown}, t.Frame.Nrow())
	for i, text := range t.Texts(f.Label) {
		if code := f.Classes.Find(text); f.Classes.Has(code) {
			labels[i] = f.Classes.Names[code]
		} else if code >= 0 && f.Label != "" {
			labels[i] = text
		}
	}
	return labels
}
