package predict

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/points"
)

// These were chosen on the reference tasks, by fitting one half of each target and scoring the other.
const (
	voters      = 5
	shrinkage   = 0.3 // of the classes' shape
	temperature = 3   // of the linear model, which has learned from its own kind of labels and is too sure
)

// These bound time and memory.
const sampleSize, components = 5000, 96

// Classifier gives a fitted point its own probabilities. For any other, the nearest fitted points
// have at least half of the say, and a linear discriminant of their classes the rest. It is safe for concurrent use.
type Classifier struct {
	fitted        *mat.Dense
	probabilities *mat.Dense
	byHash        map[uint64]int

	projection classify.Projection
	logShares  []float64
	angular    space.Angularity
	index      *neighbors.Index
	voters     []int // the fitted rows in it
}

// New takes a target, a scaler that gives its features comparable scales, and its probabilities.
func New(target points.Set, scaler space.Scaler, probabilities *mat.Dense) *Classifier {
	c := &Classifier{fitted: target.Matrix, probabilities: probabilities, byHash: map[uint64]int{}}
	for j := target.Len() - 1; j >= 0; j-- {
		c.byHash[hash(target.Matrix.RawRowView(j))] = j
	}
	target.Labels = classify.Likeliest(probabilities)
	distinct := target.Merged()
	chosen := labels.Sample(rows.All(distinct.Len()), distinct.Labels, sampleSize)
	c.voters = rows.Pick(target.Firsts(), chosen)
	sample, count := distinct.Subset(chosen), probabilities.RawMatrix().Cols
	sample = sample.With(scaler.Apply(sample.Matrix))
	c.angular = space.AngularityOf(sample.Dim())
	c.projection = classify.NewProjection(sample.Matrix, sample.Labels, sample.Shares, count, classify.Basis(components, sample.Matrix), shrinkage)
	for _, share := range classify.Masses(sample.Labels, sample.Shares, count) {
		c.logShares = append(c.logShares, math.Log(share))
	}
	c.index = neighbors.NewIndex(c.angular.Apply(c.projection.Apply(sample.Matrix)))
	return c
}

func hash(point []float64) (sum uint64) {
	for _, value := range point {
		sum = bits.RotateLeft64(sum^math.Float64bits(value), 29) * 0x9e3779b97f4a7c15
	}
	return sum
}

// Probabilities takes points as they are, and under the scaler.
func (c *Classifier) Probabilities(ctx context.Context, raw, scaled *mat.Dense) (*mat.Dense, error) {
	projected := c.projection.Apply(scaled)
	table := c.projection.Scores(projected)
	for scores := range slices.Chunk(table.RawMatrix().Data, len(c.logShares)) {
		floats.Add(scores, c.logShares)
	}
	classify.Softmax(table, temperature)
	return table, c.index.Each(ctx, c.angular.Apply(projected), func(i int, squares []float64) {
		point, row := raw.RawRowView(i), table.RawRowView(i)
		if j, ok := c.byHash[hash(point)]; ok && slices.Equal(point, c.fitted.RawRowView(j)) {
			copy(row, c.probabilities.RawRowView(j))
			return
		}
		found, total := rows.Least(nil, squares, voters), 0.0
		weight := func(k int) float64 { return (squares[found[0]] + 1e-18) / (squares[k] + 1e-18) }
		for _, k := range found {
			total += weight(k)
		}
		// Close to a fitted point, the result must be close to its own.
		linear := min(math.Sqrt(squares[found[0]]/(squares[found[len(found)-1]]+1e-18)), 0.5)
		floats.Scale(linear, row)
		for _, k := range found {
			floats.AddScaled(row, (1-linear)*weight(k)/total, c.probabilities.RawRowView(c.voters[k]))
		}
	})
}
