package audit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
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
}

// Differing returns the rows that count and on which the predictions differ.
func (b Batch) Differing() []int {
	return slices.DeleteFunc(rows.Positive(b.Shares), func(i int) bool { return b.Ours[i] == b.Theirs[i] })
}

// population returns the rows to sample from. An RMSE depends on the errors that both share, too.
func (b Batch) population() []int {
	differing := b.Differing()
	if b.Regression && differing != nil {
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
	// The multiples of the golden ratio that fall below any bound, modulo 1, lie at nearly equal steps.
	turns := make([]float64, len(b.Shares))
	for k, i := range order {
		_, turns[i] = math.Modf(float64(k+1) * math.Phi)
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(turns[i], turns[j]) })
	return slices.DeleteFunc(order, b.known)
}

// Among returns the rows of a matrix that are also rows of another.
func Among(points, others *mat.Dense) []int {
	sorted := slices.SortedFunc(slices.Chunk(others.RawMatrix().Data, others.RawMatrix().Cols), slices.Compare)
	return rows.Where(rows.All(points.RawMatrix().Rows), func(i int) bool {
		_, found := slices.BinarySearchFunc(sorted, points.RawRowView(i), slices.Compare)
		return found
	})
}
