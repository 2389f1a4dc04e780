package transport

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

// A long table of categories has each point hundreds of times. A row then has its neighbors among the copies of
// one, so nothing smooths the plan, and the solver takes minutes over what is a small problem. Gathering gives
// the weight of equal points to a few of them. The others are mapped as new points are, and so as those few.

// The target stays in so many parts, or in so many for each neighbor that a row needs. So a row is blurred no more than
// in a short table without copies.
const leastParts, partsPerNeighbor = 500, 50

// gathers reports whether that is wanted, and a row's shares depend only on where it is.
func (p Problem) gathers(s otari.Settings) bool {
	return p.Gather && s.Regularizer != otari.None && s.Constraint == otari.Source && s.Relax == otari.Balanced &&
		p.Pair.Source.Raw.Perplexities == nil
}

// gather returns the weights, which may be nil, with those of equal points on as few of them as leave none with over one
// of so many parts of the whole. Without copies to spare, it returns them as they are.
func gather(p points.Set, weights []float64, parts float64) []float64 {
	if p.Values != nil { // They have no part in the plan.
		p.Values = nil
		p = p.Ranked()
	}
	firsts := p.Firsts()
	if len(firsts) == p.Len() {
		return weights
	}
	gathered := slices.Repeat([]float64{1}, p.Len())
	copy(gathered, weights)
	total := rows.Sum(gathered)
	if math.IsInf(total, 0) {
		return weights
	}
	_, places := p.Distinct()
	members := make([][]int, len(firsts))
	for _, i := range rows.Positive(gathered) {
		if at := places[i]; at >= 0 {
			members[at] = append(members[at], i)
		}
	}
	for _, copies := range members {
		sum := rows.Sum(rows.Pick(gathered, copies))
		needed := max(int(math.Ceil(parts*(sum/total)-1e-6)), 1) // Rounding must not add one.
		if needed >= len(copies) {
			continue
		}
		for k, i := range copies {
			gathered[i] = 0
			if k < needed {
				gathered[i] = sum / float64(needed)
			}
		}
	}
	return gathered
}
