package classify

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/neighbors"
)

// Graph lists each point's neighbors. If a lists b, b lists a.
type Graph [][]int

// NewGraph links each point to its k nearest.
func NewGraph(ctx context.Context, points *mat.Dense, k int) (Graph, error) {
	count, _ := points.Dims()
	nearest, g := make([][]int, count), make(Graph, count)
	err := neighbors.NewIndex(points).Each(ctx, points, func(q int, distances []float64) {
		distances[q] = math.Inf(1)
		nearest[q] = neighbors.Least(distances, max(min(k, count-1), 1))
	})
	for q, found := range nearest {
		for _, r := range found {
			if g[q] = append(g[q], r); !slices.Contains(nearest[r], q) {
				g[r] = append(g[r], q)
			}
		}
	}
	return g, err
}

// Smooth spreads the rows of seeds over the graph: F ← keep·W·F + (1 − keep)·seeds,
// where W averages over neighbors. Points of known class stay wholly in it.
func (g Graph) Smooth(seeds *mat.Dense, known []int, keep float64) *mat.Dense {
	const rounds = 20
	field, next := mat.DenseCopyOf(seeds), mat.DenseCopyOf(seeds)
	for range rounds {
		for j, linked := range g {
			row := next.RawRowView(j)
			if known != nil && known[j] >= 0 {
				clear(row)
				row[known[j]] = 1
			} else if len(linked) > 0 {
				floats.ScaleTo(row, 1-keep, seeds.RawRowView(j))
				for _, other := range linked {
					floats.AddScaled(row, keep/float64(len(linked)), field.RawRowView(other))
				}
			}
		}
		field, next = next, field
	}
	return field
}

// Agreement returns how much more often linked points have the same class than
// they would by chance, from 0 to 1 (Cohen's kappa).
func (g Graph) Agreement(classes []int) float64 {
	var links, same, chance float64
	ends := make([]float64, slices.Max(classes)+1)
	for j, linked := range g {
		for _, other := range linked {
			links++
			if ends[classes[j]]++; classes[j] == classes[other] {
				same++
			}
		}
	}
	for _, count := range ends {
		chance += (count / links) * (count / links)
	}
	if !(chance < 1) {
		return 0
	}
	return (same/links - chance) / (1 - chance)
}
