package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/neighbors"
)

// graph lists each point's neighbors. If a lists b, b lists a.
type graph [][]int

// newGraph links each of the given rows to its k nearest among them. Other points
// have no neighbors.
func newGraph(ctx context.Context, p *points, rows []int, k int, angular bool) (graph, error) {
	linked, g := p.subset(rows), make(graph, p.count)
	if angular {
		linked.keepDirections()
	}
	nearest := make([][]int, len(rows))
	err := neighbors.NewIndex(linked.data, p.dim).Each(ctx, linked.data, func(q int, distances []float64) {
		distances[q] = math.Inf(1)
		nearest[q] = neighbors.Least(distances, max(min(k, len(rows)-1), 1))
	})
	for q, found := range nearest {
		for _, r := range found {
			if g[rows[q]] = append(g[rows[q]], rows[r]); !slices.Contains(nearest[r], q) {
				g[rows[r]] = append(g[rows[r]], rows[q])
			}
		}
	}
	return g, err
}

// keepDirections centers the points and gives them length 1, so that their
// distances order them as the cosine does.
func (p *points) keepDirections() {
	mean := p.mean(slices.Repeat([]float64{1 / float64(p.count)}, p.count))
	for i := range p.count {
		floats.Sub(p.row(i), mean)
		normalize(p.row(i))
	}
}

// smooth spreads the rows of seeds over the graph: F ← keep·W·F + (1 − keep)·seeds,
// where W averages over neighbors. Points of known class stay wholly in it.
func (g graph) smooth(seeds *mat.Dense, known []int, keep float64) *mat.Dense {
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

// agreement returns how much more often linked points have the same class than
// they would by chance, from 0 to 1 (Cohen's kappa).
func (g graph) agreement(classes []int) float64 {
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
