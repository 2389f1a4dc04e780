package neighbors

import (
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

func TestNearestIsThatOfAllDistances(t *testing.T) {
	const k = 5
	for _, shape := range fixture.Shapes {
		points, queries := fixture.Points(shape, 1, 3301, 5), fixture.Points(shape, 2, 107, 5)
		queries.SetRow(50, points.RawRowView(7))
		queries.Set(51, 0, 1e60)
		index := NewIndex(points)
		got, err := index.Nearest(t.Context(), queries, k)
		fixture.Check(t, err)
		fixture.Check(t, index.Each(t.Context(), queries, func(q int, distances []float64) {
			if want := rows.Least(nil, distances, k); !slices.Equal(got[q], want) {
				t.Errorf("%s, query %d: got %v, want %v", shape, q, got[q], want)
			}
		}))
	}
}
