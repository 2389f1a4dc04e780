package cluster

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Sample is the points that stand for one side.
type Sample struct {
	Points  []int // in ascending order
	Weights []float64
	Alone   []bool // It stands only for itself.
}

// Sample keeps each cluster's weight, and the points that serve the remote ones among the other side's
// clusters. Of the remaining points, half go to the clusters by their size, and half to each alike.
func (c *Clusters) Sample(all []float64, other *Clusters) Sample {
	certain, size := c.partners(other), c.sampleSize()
	each := c.evenShare(size / 2)
	weights, alone := make([]float64, len(all)), slices.Clone(certain)
	for _, members := range c.Members {
		rest := slices.DeleteFunc(slices.Clone(members), func(j int32) bool { return certain[j] })
		parts := min(len(rest), each+len(rest)*size/2/len(all))
		for part := range parts {
			first, end := parallel.Span(len(rest), parts, part)
			middle := rest[(first+end)/2]
			for _, j := range rest[first:end] {
				weights[middle] += all[j]
			}
			alone[middle] = end-first == 1
		}
	}
	for j, kept := range certain {
		if kept {
			weights[j] = all[j]
		}
	}
	points := rows.Positive(weights)
	return Sample{points, rows.Pick(weights, points), rows.Pick(alone, points)}
}

// sampleSize is about the number of points. A coarse problem that is truncated can have one in its turn.
func (c *Clusters) sampleSize() int {
	size := max(len(c.Of)/tuning.CoarseRatio, tuning.CoarseLeast)
	if c.costs.Tiled() == nil {
		return min(size, tuning.CoarseMost)
	}
	return size
}

// partners marks the points that are cheapest, beside their offsets, for the other side's centers, which
// are its most remote points.
func (c *Clusters) partners(other *Clusters) []bool {
	marked, reader, keys := make([]bool, len(c.Of)), c.costs.NewReader(), make([]float64, len(c.Of))
	for _, members := range other.Members {
		floats.SubTo(keys, reader.Read(int(members[0]), int(members[0])+1), c.offsets)
		for _, j := range rows.Least(nil, keys, tuning.CoarsePartner) {
			marked[j] = true
		}
	}
	return marked
}

// evenShare returns how many points a cluster gets if all get alike, and small ones leave their surplus to the others.
func (c *Clusters) evenShare(room int) (each int) {
	var sizes []int
	for _, members := range c.Members {
		sizes = append(sizes, len(members))
	}
	slices.Sort(sizes)
	for k, count := range sizes {
		each = room / (len(sizes) - k)
		room -= min(count, each)
	}
	return max(each, 1)
}
