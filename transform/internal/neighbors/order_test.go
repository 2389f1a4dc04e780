package neighbors

import (
	"context"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

func TestOrderGathersAlikePointsUnlessCanceled(t *testing.T) {
	const count, run = 96, 6
	points := mat.NewDense(count, 1, nil)
	for i := range count {
		points.Set(i, 0, float64(i%(count/run))) // Each value occurs run times.
	}
	for part := range slices.Chunk(Order(t.Context(), points, run), run) {
		if values := rows.Take(points, part); mat.Min(values) != mat.Max(values) {
			t.Errorf("a run holds %v", values.RawMatrix().Data)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := Order(ctx, points, run); !slices.Equal(got, rows.All(count)) {
		t.Errorf("went on after cancellation, to %v", got)
	}
}
