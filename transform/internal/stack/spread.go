package stack

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// These were chosen on the reference tasks of docs/figures.md.
const (
	links     = 6    // of a point
	shrinkage = 0.6  // of the classes' shape, by which neighbors are found
	reach     = 0.99 // of the smoothing, so that one label speaks for a whole cluster
	inertia   = 40   // labels, spread over the target, that count as much as inference at an agreement of ½
)

// These bound time and memory.
const shapeSize, components = 5000, 48

// spreader mends inferred probabilities around the labels at which they err.
type spreader struct {
	inferred   *mat.Dense
	graph      classify.Graph
	resistance float64 // the density of labels that counts as much as inference
}

// newSpreader takes distinct points on a common scale, their probabilities, and how well neighbors in the source
// share classes. Where they do not, one label says little of the points around it.
func newSpreader(ctx context.Context, scaled points.Set, inferred *mat.Dense, agreement float64) (spreader, error) {
	size, count := inferred.Dims()
	// Labels of one class can only raise it, wherever they lie. So together they count as one.
	given := rows.Pick(scaled.Labels, scaled.Labeled())
	worth := classify.Contrast(given) + (1-classify.Contrast(given))/float64(len(given))
	scaled.Labels = classify.Likeliest(inferred)
	sample := scaled.Draw(shapeSize)
	basis := classify.Basis(components, sample.Matrix)
	projection := classify.NewProjection(sample.Matrix, sample.Labels, sample.Shares, count, basis, shrinkage)
	placed := space.AngularityOf(space.Width(scaled.Matrix)).Apply(projection.Apply(scaled.Matrix))
	graph, err := classify.NewGraph(ctx, placed, min(links, max(size/(2*count), 1)))
	agreement = min(max(agreement, 0.01), 0.99)
	return spreader{inferred, graph, inertia / float64(size) * (1 - agreement) / agreement / worth}, err
}

// spread adds to each point's probabilities the mean error at those of the given labeled points that lie around it.
func (s spreader) spread(classes, labeled []int) *mat.Dense {
	size, count := s.inferred.Dims()
	errors := mat.NewDense(size, count+1, nil) // The last column counts labels.
	for _, j := range labeled {
		row := errors.RawRowView(j)
		floats.ScaleTo(row[:count], -1, s.inferred.RawRowView(j))
		row[classes[j]]++
		row[count] = 1
	}
	errors = s.graph.Smooth(errors, reach)
	mended := mat.DenseCopyOf(s.inferred)
	for j := range size {
		row, around := mended.RawRowView(j), errors.RawRowView(j)
		for class := range row {
			row[class] = max(row[class]+around[class]/(around[count]+s.resistance), 0)
		}
	}
	return classify.Normalize(mended)
}
