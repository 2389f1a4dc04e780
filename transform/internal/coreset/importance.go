package coreset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/points"
)

// These are importances, beside shares that sum to 1. The groups of each kind have equal parts of theirs.
const (
	ofAnswers = 2.0  // so that points with a label or a value, and those without, can each fill half of the sample
	ofDomains = 0.5  // Each is aligned by its own points.
	ofClasses = 0.25 // A class is thinned as all others are until it has a quarter of an equal share.
	ofLevels  = 0.25 // of all categories together
	// The k-th most remote point has this over k. So a fiftieth of the sample goes to the most remote, and the
	// next are thinned more and more.
	ofRemote = 0.02
)

// importanceOf takes the rows that have a share, in an order that settles ties.
func importanceOf(ctx context.Context, p points.Set, coding space.Coding, order []int) ([]float64, error) {
	importance := slices.Clone(p.Shares)
	answered := make([]int, p.Len())
	for _, i := range p.Answered() {
		answered[i] = 1
	}
	raise(importance, order, answered, ofAnswers)
	for _, k := range coding.Categories() {
		levels := make([]int, p.Len())
		for i := range levels {
			levels[i] = int(p.Matrix.At(i, k))
		}
		raise(importance, order, levels, ofLevels/float64(len(coding.Categories())))
	}
	firsts := raise(importance, order, p.Labels, ofClasses)
	for _, i := range append(firsts, raise(importance, order, p.Domains, ofDomains)...) {
		importance[i] = math.MaxFloat32 // However small the sample, it has one of each.
	}
	gaps, err := gapsOf(ctx, p, coding)
	remote := slices.Clone(order)
	slices.SortStableFunc(remote, func(i, j int) int { return cmp.Compare(gaps[j], gaps[i]) })
	for k, i := range remote {
		importance[i] = max(importance[i], ofRemote/float64(k+1))
	}
	return importance, err
}

// raise gives each group an equal part of a total, if there are several, unless its rows have more already. It
// returns the first row of each.
func raise(importance []float64, order, groups []int, total float64) (firsts []int) {
	if groups == nil {
		return nil
	}
	counts := map[int]float64{}
	for _, i := range order {
		if counts[groups[i]]++; counts[groups[i]] == 1 {
			firsts = append(firsts, i)
		}
	}
	if len(firsts) == 1 {
		return nil
	}
	for _, i := range order {
		importance[i] = max(importance[i], total/float64(len(firsts))/counts[groups[i]])
	}
	return firsts
}

// gapsOf returns how far each point lies from the bulk: its squared distance, once standardized, to its third
// nearest among some random points. So a small cluster is remote even between large ones, or if one of those is its
// own. They lose the digits that rounding sets.
func gapsOf(ctx context.Context, p points.Set, coding space.Coding) ([]float32, error) {
	const landmarks, nearest, block = 256, 3, 1 << 14
	scaler := space.Standard(coding.Numbers(p.Observed()), p.Shares)
	scaler.Coding = coding
	index, gaps := neighbors.NewIndex(scaler.Apply(rows.Take(p.Matrix, p.Sample(landmarks)))), make([]float32, p.Len())
	for chosen := range slices.Chunk(rows.All(p.Len()), block) {
		err := index.Each(ctx, scaler.Apply(rows.Take(p.Matrix, chosen)), func(k int, squares []float64) {
			found := rows.Least(nil, squares, nearest)
			gaps[chosen[k]] = float32(squares[found[len(found)-1]])
		})
		if err != nil {
			return gaps, err
		}
	}
	return gaps, nil
}
