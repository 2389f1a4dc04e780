package dual

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
)

// groups part one side's points so that each cluster, and each far outlier, is one group
// or a few.
type groups struct {
	of      []int32   // for each point
	members [][]int32 // of each group, from its center outward
	// offsets are the points' typical costs, but for a constant.
	offsets []float64
}

// newGroups gathers a table's columns around centers that are as far apart as can be. It
// describes a column by its costs to a few rows, less their mean.
func newGroups(table *costs.Table) *groups {
	const most, probes = 64, 24
	columns, dim, reader := table.Columns, min(probes, table.Rows), table.NewReader()
	points := make([]float64, columns*dim)
	for k := range dim {
		i := k * table.Rows / dim
		cost := reader.Read(i, i+1)
		for j, c := range cost {
			points[j*dim+k] = c - cost[0]
		}
	}
	g := &groups{of: make([]int32, columns)}
	for point := range slices.Chunk(points, dim) {
		mean := floats.Sum(point) / float64(dim)
		floats.AddConst(-mean, point)
		g.offsets = append(g.offsets, mean)
	}
	distances := slices.Repeat([]float64{math.Inf(1)}, columns)
	for center := 0; len(g.members) < most && distances[center] > 0; center = floats.MaxIdx(distances) {
		for j := range distances {
			if d := floats.Distance(points[j*dim:][:dim], points[center*dim:][:dim], 1); d < distances[j] {
				distances[j], g.of[j] = d, int32(len(g.members))
			}
		}
		g.members = append(g.members, nil)
	}
	for j, group := range g.of {
		g.members[group] = append(g.members[group], int32(j))
	}
	for _, members := range g.members {
		slices.SortStableFunc(members, func(j, k int32) int { return cmp.Compare(distances[j], distances[k]) })
	}
	return g
}
