package classify

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Graph lists each point's links. If a has one to b, b has one to a.
type Graph [][]link

type link struct {
	to int
	// weight is the link's part of the point's average. A link that only one of its ends
	// chose often leads out of a cluster, and has little.
	weight float64
}

// NewGraph links each point to its k nearest.
func NewGraph(ctx context.Context, points *mat.Dense, k int) (Graph, error) {
	const oneSided = 1.0 / 12
	nearest, err := FindOthers(ctx, points, k)
	g := make(Graph, len(nearest))
	for q, found := range nearest {
		for _, r := range found {
			if slices.Contains(nearest[r], q) {
				g[q] = append(g[q], link{r, 1})
			} else {
				g[q], g[r] = append(g[q], link{r, oneSided}), append(g[r], link{q, oneSided})
			}
		}
	}
	for _, links := range g {
		total := 0.0
		for _, l := range links {
			total += l.weight
		}
		for k := range links {
			links[k].weight /= total
		}
	}
	return g, err
}

// Smooth spreads the rows of seeds over the graph: F ← keep·W·F + (1 − keep)·seeds,
// where W averages over a point's links.
func (g Graph) Smooth(seeds *mat.Dense, keep float64) *mat.Dense {
	const rounds = 20
	height, width := seeds.Dims()
	field, next := mat.DenseCopyOf(seeds).RawMatrix().Data, make([]float64, height*width)
	for range rounds {
		for j, links := range g {
			row := next[j*width:][:width]
			for c, seed := range seeds.RawRowView(j) {
				row[c] = (1 - keep) * seed
			}
			for _, l := range links {
				for c, value := range field[l.to*width:][:width] {
					row[c] += keep * l.weight * value
				}
			}
		}
		field, next = next, field
	}
	return mat.NewDense(height, width, field)
}

// Agreement returns how much more often linked points have the same class than
// they would by chance, from 0 to 1 (Cohen's kappa).
func (g Graph) Agreement(classes []int) float64 {
	var links, same, chance float64
	ends := make([]float64, slices.Max(classes)+1)
	for j, linked := range g {
		for _, other := range linked {
			links++
			if ends[classes[j]]++; classes[j] == classes[other.to] {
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
