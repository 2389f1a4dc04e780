// Package cluster parts one side's points by their costs, and picks the points that stand for the
// side in a coarse problem. Package dual defines the terms.
package cluster

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Clusters part a table's columns so that each true cluster, and each far outlier, is one part or a few.
type Clusters struct {
	Of      []int32   // for each point
	Members [][]int32 // of each cluster, from its center outward

	costs   *costs.Table
	offsets []float64 // the points' typical costs, but for a constant
}

// New gathers a table's columns around centers that are as far apart as can be. It
// describes a column by its costs to a few rows, less their mean.
func New(table *costs.Table) *Clusters {
	columns, dim, reader := table.Columns, min(tuning.ClusterProbes, table.Rows), table.NewReader()
	points := make([]float64, columns*dim)
	for k := range dim {
		i := k * table.Rows / dim
		cost := reader.Read(i, i+1)
		for j, c := range cost {
			points[j*dim+k] = c - cost[0]
		}
	}
	c := &Clusters{Of: make([]int32, columns), costs: table}
	for point := range slices.Chunk(points, dim) {
		mean := floats.Sum(point) / float64(dim)
		floats.AddConst(-mean, point)
		c.offsets = append(c.offsets, mean)
	}
	distances := slices.Repeat([]float64{math.Inf(1)}, columns)
	for center := 0; len(c.Members) < tuning.Clusters && distances[center] > 0; center = floats.MaxIdx(distances) {
		for j := range distances {
			if d := floats.Distance(points[j*dim:][:dim], points[center*dim:][:dim], 1); d < distances[j] {
				distances[j], c.Of[j] = d, int32(len(c.Members))
			}
		}
		c.Members = append(c.Members, nil)
	}
	for j, own := range c.Of {
		c.Members[own] = append(c.Members[own], int32(j))
	}
	for _, members := range c.Members {
		slices.SortStableFunc(members, func(j, k int32) int { return cmp.Compare(distances[j], distances[k]) })
	}
	return c
}
