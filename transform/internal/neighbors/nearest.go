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

// search visits each query with its candidates, in ascending order.
func (s *sifter) search(ctx context.Context, count int, queries *mat.Dense, k int, visit func(q int, candidates []int32)) error {
	reaches := make([]float64, queries.RawMatrix().Rows)
	err := s.sample.Each(ctx, queries, func(q int, distances []float64) { reaches[q] = distances[rows.Least(nil, distances, k)[k-1]] })
	if err != nil {
		return err
	}
	const height = 48
	type scratch struct {
		marks  kernel.Marks
		chosen []int32
	}
	blocks := (len(reaches) + height - 1) / height
	workers := make([]scratch, parallel.Workers(blocks))
	return parallel.For(ctx, len(workers), blocks, func(worker, block int) {
		w, first, end := &workers[worker], block*height, min((block+1)*height, len(reaches))
		w.marks.Open(end-first, []int32{0}, count, count)
		s.screen.Mark(&w.marks, 0, queries.RawMatrix().Data[first*s.sample.dim:], reaches[first:end], s.reaches)
		for q := first; q < end; q++ {
			w.chosen = w.marks.Points(w.chosen[:0], q-first, q-first+1)
			visit(q, w.chosen)
		}
	})
}

// Nearest returns the k nearest points of each query, nearest first, and equally near ones in their
// order. The error is the context's.
func (x *Index) Nearest(ctx context.Context, queries *mat.Dense, k int) ([][]int, error) {
	found := make([][]int, queries.RawMatrix().Rows)
	return found, x.EachNearest(ctx, queries, k, func(q int, nearest []int, _ []float64) { found[q] = nearest })
}

// EachNearest calls visit, from several goroutines, with what Nearest finds for each query, and their squared distances.
func (x *Index) EachNearest(ctx context.Context, queries *mat.Dense, k int, visit func(q int, nearest []int, squares []float64)) error {
	among := func(q int, candidates []int32) {
		squares := make([]float64, len(candidates))
		kernel.Chosen(squares, queries.RawRowView(q), x.data, x.dim, candidates)
		nearest := rows.Least(nil, squares, k)
		squares = rows.Pick(squares, nearest)
		for rank, at := range nearest {
			nearest[rank] = int(candidates[at])
		}
		visit(q, nearest, squares)
	}
	// Both ways of sparing distances need a preparation, which only many queries and points repay.
	const enough = 100
	switch many := queries.RawMatrix().Rows >= enough && x.count >= max(enough, 10*k); {
	case many && x.dim <= kernel.MaxScreened && x.count >= 10*thinning*max(k, 10):
		return x.sifter().search(ctx, x.count, queries, k, among)
	case many && x.rounded() != nil:
		return x.rounded().search(ctx, queries, k, among)
	}
	return x.Each(ctx, queries, func(q int, squares []float64) {
		nearest := rows.Least(nil, squares, k)
		visit(q, nearest, rows.Pick(squares, nearest))
	})
}
