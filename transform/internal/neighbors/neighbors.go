// Package neighbors finds nearest neighbors exactly, and orders points so that near ones follow each other.
package neighbors

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// Index holds the points to search.
type Index struct {
	count, dim int
	data       []float64
	panels     func() *kernel.Panels
	sifter     func() *sifter
	rounded    func() *rounded // or nil
	spare      sync.Pool       // of distances, for single queries
}

// NewIndex takes the rows of a matrix without padding, which must not change afterward.
func NewIndex(points *mat.Dense) *Index {
	count, dim := points.Dims()
	data := points.RawMatrix().Data
	return &Index{
		count: count, dim: dim, data: data,
		panels:  sync.OnceValue(func() *kernel.Panels { return kernel.PackRows(data, dim) }),
		rounded: sync.OnceValue(func() *rounded { return newRounded(points) }),
		sifter:  sync.OnceValue(func() *sifter { return newSifter(points) }),
	}
}

// Each calls visit, from several goroutines, with each query's squared Euclidean
// distances to the points. It may change them. The error is the context's.
func (x *Index) Each(ctx context.Context, queries *mat.Dense, visit func(query int, distances []float64)) error {
	const height = 36
	count, _ := queries.Dims()
	if count == 1 {
		distances, ok := x.spare.Get().(*[]float64)
		if !ok {
			distances = new(make([]float64, x.count))
		}
		defer x.spare.Put(distances)
		x.panels().Pairwise(kernel.SquaredDistance, *distances, queries.RawRowView(0))
		visit(0, *distances)
		return parallel.Stopped(ctx)
	}
	blocks := (count + height - 1) / height
	scratch := make([][]float64, parallel.Workers(blocks))
	return parallel.For(ctx, len(scratch), blocks, func(w, block int) {
		first, end := block*height, min((block+1)*height, count)
		if scratch[w] == nil {
			scratch[w] = make([]float64, min(height, count)*x.count)
		}
		x.panels().Pairwise(kernel.SquaredDistance, scratch[w], queries.RawMatrix().Data[first*x.dim:end*x.dim])
		for q := first; q < end; q++ {
			visit(q, scratch[w][(q-first)*x.count:][:x.count])
		}
	})
}
