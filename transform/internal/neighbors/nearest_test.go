package neighbors

import (
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// Narrow tables are searched by tiles, and wide ones on a grid.
func TestNearestIsThatOfAllDistances(t *testing.T) {
	const k = 5
	for _, dim := range []int{5, 70, 300} {
		for _, shape := range fixture.Shapes {
			points, queries := fixture.Points(shape, 1, 3301, dim), fixture.Points(shape, 2, 107, dim)
			queries.SetRow(50, points.RawRowView(7))
			queries.Set(51, 0, 1e60)
			index := NewIndex(points)
			got, err := index.Nearest(t.Context(), queries, k)
			fixture.Check(t, err)
			fixture.Check(t, index.Each(t.Context(), queries, func(q int, distances []float64) {
				if want := rows.Least(nil, distances, k); !slices.Equal(got[q], want) {
					t.Errorf("%s in %d features, query %d: got %v, want %v", shape, dim, q, got[q], want)
				}
			}))
		}
	}
}
