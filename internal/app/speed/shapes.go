package main

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/fixture"
)

// compareShapes times draws of each shape beside a plain cloud of its size.
func compareShapes() {
	fmt.Print("\nMedian seconds, and the median and largest ratio to one cloud.\n\n| shape | rows a side | seconds | ratio | at worst |\n|---|---|---|---|---|\n")
	for _, set := range []struct {
		rows   int
		draws  uint64
		shapes []fixture.Pair
	}{
		{10_000, 3, []fixture.Pair{fixture.OneCloud, fixture.Clusters(5), fixture.Clusters(20), fixture.Clusters(100), fixture.Clusters(1000), fixture.FarCell(-9999), fixture.FarCell(1e6)}},
		{100_000, 1, []fixture.Pair{fixture.OneCloud, fixture.FarCell(-9999), fixture.FarCell(1e6), fixture.LogNormal, fixture.Student}},
	} {
		seconds := make([][]float64, len(set.shapes))
		for seed := range set.draws {
			for k, shape := range set.shapes {
				source, target := shape.Draw(seed, set.rows)
				seconds[k] = append(seconds[k], adapt(save("source", source), save("target", target)))
			}
		}
		for k, shape := range set.shapes {
			plain := median(seconds[0])
			fmt.Printf("| %s | %d | %.2f | %.1f | %.1f |\n", shape.Name, set.rows, median(seconds[k]), median(seconds[k])/plain, slices.Max(seconds[k])/plain)
		}
	}
}
