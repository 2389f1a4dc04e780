package predict

import (
	"context"
	"math"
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
const (
	sampleSize, components = 20_000, 96
	formerSize             = 5000 // without calibration, as in models of the first three formats
)

// Classifier lets a point's nearest fitted ones have at least half of the say, and a linear discriminant
// of their classes the rest. It is safe for concurrent use.
type Classifier struct {
	probabilities *mat.Dense

	projection classify.Projection
	logShares  []float64
	factors    []float64 // of the discriminant's classes, or nil
	angular    space.Angularity
	index      *neighbors.Index
	voters     []int // the fitted rows in it
}

// New takes a target, a scaler that gives its features comparable scales, and its probabilities. If those are
// calibrated, the discriminant is weighed so that it gives the classes their shares; it favors rare ones otherwise.
func New(target points.Set, scaler space.Scaler, probabilities *mat.Dense, calibrated bool) *Classifier {
	c := &Classifier{probabilities: probabilities}
	target.Labels = classify.Likeliest(probabilities)
	distinct := target.Merged()
	size := sampleSize
	if !calibrated {
		size = formerSize
	}
	chosen := labels.Sample(rows.All(distinct.Len()), distinct.Labels, size)
	c.voters = rows.Pick(target.Firsts(), chosen)
	sample, count := distinct.Subset(chosen), probabilities.RawMatrix().Cols
	sample = sample.With(scaler.Apply(sample.Matrix))
	c.angular = space.AngularityOf(sample.Dim())
	if calibrated {
		c.angular = space.AngularityOf(space.Width(sample.Matrix))
	}
	c.projection = classify.NewProjection(sample.Matrix, sample.Labels, sample.Shares, count, classify.Basis(components, sample.Matrix), shrinkage)
	for _, share := range classify.Masses(sample.Labels, sample.Shares, count) {
		c.logShares = append(c.logShares, math.Log(share))
	}
	projected := c.projection.Apply(sample.Matrix)
	if calibrated {
		c.factors = classify.Rescale(c.discriminate(projected), sample.Shares, space.Mean(probabilities, target.Shares))
	}
	c.index = neighbors.NewIndex(c.angular.Apply(projected))
	return c
}

// discriminate returns the linear discriminant's probabilities.
func (c *Classifier) discriminate(projected *mat.Dense) *mat.Dense {
	table := c.projection.Scores(projected)
	for scores := range slices.Chunk(table.RawMatrix().Data, len(c.logShares)) {
		floats.Add(scores, c.logShares)
	}
	classify.Softmax(table, temperature)
	if c.factors != nil {
		classify.Weigh(classify.Lift(table), c.factors)
	}
	return table
}

// Probabilities takes points under the scaler.
func (c *Classifier) Probabilities(ctx context.Context, scaled *mat.Dense) (*mat.Dense, error) {
	projected := c.projection.Apply(scaled)
	table := c.discriminate(projected)
	return table, c.index.Each(ctx, c.angular.Apply(projected), func(i int, squares []float64) {
		row := table.RawRowView(i)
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

// Admit gives some classes, of which a table knows nothing, their probabilities in another. It returns the table.
func Admit(table, other *mat.Dense, classes []int) *mat.Dense {
	for i := range table.RawMatrix().Rows {
		row, admitted := table.RawRowView(i), rows.Pick(other.RawRowView(i), classes)
		floats.Scale(max(1-rows.Sum(admitted), 0), row)
		for k, class := range classes {
			row[class] += admitted[k]
		}
	}
	return table
}
