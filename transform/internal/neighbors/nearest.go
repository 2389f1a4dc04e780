package neighbors

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// thinning is the number of points for each one in the sample that bounds a search.
const thinning = 32

// sifter spares a search most distances. A query's k-th nearest in a sample is at least as far as
// its k-th nearest of all, and a screen finds the points that are no farther.
type sifter struct {
	screen  *kernel.Screen
	reaches kernel.Reaches
	sample  *Index
}

func newSifter(points *mat.Dense) *sifter {
	count, dim := points.Dims()
	screen := kernel.NewScreen(points.RawMatrix().Data, dim, 1)
	return &sifter{screen, screen.Reaches(func(int) float64 { return 0 }), NewIndex(rows.Take(points, rows.Sample(count, count/thinning)))}
}

// Nearest returns the k nearest points of each query, nearest first, and equally near ones in their
// order. The error is the context's.
func (x *Index) Nearest(ctx context.Context, queries *mat.Dense, k int) ([][]int, error) {
	found := make([][]int, queries.RawMatrix().Rows)
	if x.dim > kernel.MaxScreened || x.count < 10*thinning*max(k, 10) || len(found) < 100 {
		return found, x.Each(ctx, queries, func(q int, distances []float64) { found[q] = rows.Least(nil, distances, k) })
	}
	sifter, reaches := x.sifter(), make([]float64, len(found))
	err := sifter.sample.Each(ctx, queries, func(q int, distances []float64) { reaches[q] = distances[rows.Least(nil, distances, k)[k-1]] })
	if err != nil {
		return nil, err
	}
	const height = 48
	type scratch struct {
		marks     kernel.Marks
		chosen    []int32
		distances []float64
	}
	blocks := (len(found) + height - 1) / height
	workers := make([]scratch, parallel.Workers(blocks))
	return found, parallel.For(ctx, len(workers), blocks, func(worker, block int) {
		w, first, end := &workers[worker], block*height, min((block+1)*height, len(found))
		w.marks.Open(end-first, []int32{0}, x.count, x.count)
		sifter.screen.Mark(&w.marks, 0, queries.RawMatrix().Data[first*x.dim:], reaches[first:end], sifter.reaches)
		for q := first; q < end; q++ {
			w.chosen = w.marks.Points(w.chosen[:0], q-first, q-first+1)
			w.distances = append(w.distances[:0], make([]float64, len(w.chosen))...)
			kernel.Chosen(w.distances, queries.RawRowView(q), x.data, x.dim, w.chosen)
			found[q] = rows.Least(nil, w.distances, k)
			for rank, at := range found[q] {
				found[q][rank] = int(w.chosen[at])
			}
		}
	})
}
