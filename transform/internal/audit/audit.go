package audit

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Batch has an entry for each row. Answers are classes or, for a regression, numbers.
type Batch struct {
	Ours, Theirs []float64
	// Truth is NaN where it is not known. The known rows are taken for a random sample.
	Truth []float64
	// Confidence is how sure we are of each class.
	Confidence []float64
	// Shares sum to 1. A row without one does not count.
	Shares     []float64
	Regression bool
	// Excluded counts the rows that have no share because a fit had their labels.
	Excluded int
}

// New returns the batch of some points, without our predictions. It leaves out those that are among the
// labeled points of a fit. The baseline's predictions may be nil.
func New(p, fitted points.Set, theirs []float64, regression bool) (Batch, error) {
	b := Batch{Theirs: theirs, Truth: slices.Repeat([]float64{math.NaN()}, p.Len()), Regression: regression}
	if b.Theirs != nil && len(b.Theirs) != p.Len() {
		return b, p.Fault(-1, -1, fmt.Errorf("%w: the baseline has %d predictions for %d points", otari.ErrShape, len(b.Theirs), p.Len()))
	}
	if i := slices.IndexFunc(b.Theirs, func(v float64) bool { return !(math.Abs(v) <= 1e150) }); i >= 0 {
		return b, p.Fault(i, -1, fmt.Errorf("the baseline's %g is %w", b.Theirs[i], otari.ErrNotFinite))
	}
	copy(b.Truth, p.Values)
	for _, i := range p.Labeled() {
		b.Truth[i] = float64(p.Labels[i])
	}
	p, err := p.WithShares(p.Weights)
	if err != nil {
		return b, err
	}
	var used []int
	if labeled := fitted.Answered(); labeled != nil {
		used = among(p.Matrix, rows.Take(fitted.Matrix, labeled))
	}
	b.Shares, b.Excluded = p.Without(used).Shares, len(used)
	if b.Shares == nil {
		return b, p.Fault(-1, -1, fmt.Errorf("%w: the fit had that of every row, so none is left to audit it by", labels.ErrUnusable))
	}
	return b, nil
}

// Differing returns the rows that count and on which the predictions differ.
func (b Batch) Differing() []int {
	return slices.DeleteFunc(rows.Positive(b.Shares), func(i int) bool { return b.Ours[i] == b.Theirs[i] })
}

// population returns the rows to sample from. An RMSE depends on the errors that both share, too.
func (b Batch) population() []int {
	differing := b.Differing()
	if b.Regression && len(differing) > 0 {
		return rows.Positive(b.Shares)
	}
	return differing
}

func (b Batch) known(i int) bool { return !math.IsNaN(b.Truth[i]) }

// Next returns the rows that are left to label. However many are taken from its start, they are spread
// evenly over the kinds of disagreement, which makes them a better sample than a random one.
func (b Batch) Next() []int {
	order := b.population()
	rand.New(rand.NewPCG(1, 3)).Shuffle(len(order), func(k, l int) { order[k], order[l] = order[l], order[k] })
	slices.SortStableFunc(order, func(i, j int) int {
		if b.Regression {
			return cmp.Compare(b.Ours[i]-b.Theirs[i], b.Ours[j]-b.Theirs[j])
		}
		return cmp.Or(cmp.Compare(b.Ours[i], b.Ours[j]), cmp.Compare(b.Theirs[i], b.Theirs[j]), cmp.Compare(b.Confidence[i], b.Confidence[j]))
	})
	return slices.DeleteFunc(rows.Interleave(order), b.known)
}

// among returns the rows of a matrix that are also rows of another.
func among(points, others *mat.Dense) []int {
	sorted := slices.SortedFunc(slices.Chunk(others.RawMatrix().Data, others.RawMatrix().Cols), slices.Compare)
	return rows.Where(rows.All(points.RawMatrix().Rows), func(i int) bool {
		_, found := slices.BinarySearchFunc(sorted, points.RawRowView(i), slices.Compare)
		return found
	})
}
