package main

import (
	"math"
	"math/rand/v2"

	"github.com/go-otari/otari/internal/kernel"
)

// job is one call of a kernel, at about the size that it has on the digits.
type job struct {
	name     string
	function string // whose time in a profile is its weight
	run      func()
}

// fence separates the jobs in a trace.
//
//go:noinline
func fence() {}

func runKernels() {
	for _, job := range newJobs() {
		fence()
		job.run()
	}
	fence()
}

func newJobs() []job {
	const n, features, rows, edgeCount = 512, 256, 6, 64
	random := rand.New(rand.NewPCG(1, 1))
	floats := func(n int, scale float64) []float64 {
		values := make([]float64, n)
		for k := range values {
			values[k] = scale * random.Float64()
		}
		return values
	}
	singles := func(scale float32) []float32 {
		values := make([]float32, n)
		for k := range values {
			values[k] = scale * random.Float32()
		}
		return values
	}
	pixels, x, y, dst := floats(64*features, 255), floats(n, 1), floats(n, 1), floats(n, 1)
	counts := make([]float64, len(pixels))
	for k, value := range pixels {
		pixels[k], counts[k] = math.Round(value), math.Round(value-99)
	}
	fractions, positions := floats(16*features, 1), make([]int32, n)
	whole, signed, panels := kernel.PackRows(pixels, features), kernel.PackRows(counts, features), kernel.PackRows(fractions[:8*features], features)
	levels, powers, sums, chances, draws := singles(-20), singles(1), singles(1), singles(1), singles(1)
	row, totals := kernel.NewSingles(n), &kernel.SingleTotals{singles(1), singles(1), singles(1), singles(1), singles(1)}
	copy(row.Saving, levels)
	e, columns, pairs := kernel.NewEntries(n), make([]kernel.Totals, n), make([]kernel.Pair, n)
	e.Select(x, y, 1, 2)
	edges := kernel.Edges{Column: e.Column[:edgeCount], Curvature: x[:edgeCount], Level: y[:edgeCount]}
	screen, marks := kernel.NewScreen(x, 8, 1), &kernel.Marks{}
	reaches := screen.Reaches(func(int) float64 { return 0 })
	marks.Open(rows, []int32{0}, n/8, n/8)
	screen.Mark(marks, 0, y, x[:rows], reaches)
	return []job{
		{"costs of pixels", "(*integerPanels).squaredDistances", func() { whole.Pairwise(kernel.SquaredDistance, dst, pixels[:rows*features]) }},
		{"costs of other whole numbers", "", func() { signed.Pairwise(kernel.SquaredDistance, dst, counts[:rows*features]) }},
		{"costs of fractions", "", func() { panels.Pairwise(kernel.SquaredDistance, dst, fractions[:rows*features]) }},
		{"the map", "tile", func() { panels.Pairwise(kernel.Dot, dst, fractions[:rows*features]) }},
		{"screen", "screen", func() { screen.Mark(marks, 0, y, x[:rows], reaches) }},
		{"Chosen", "Chosen", func() { kernel.Chosen(dst, y[:rows*8], x, 8, e.Column[:n/8]) }},
		{"Narrow", "Narrow", func() { kernel.Narrow(powers, x, y, y, 1, 1) }},
		{"Powers", "Powers", func() { kernel.Powers(powers, levels, 0, 1) }},
		{"Spread", "Spread", func() { kernel.Spread(sums, totals[0], powers, levels, -9, 1, 1, 1) }},
		{"Above", "Above", func() { kernel.Above(positions, chances, draws, 0.1) }},
		{"Evaluate", "(*Singles).Evaluate", func() { row.Evaluate(false, draws, 2, 1) }},
		{"AddTo", "(*Singles).AddTo", func() { row.AddTo(totals, 1, 1, 1, 1) }},
		{"Reduce", "Reduce", func() { kernel.Reduce(dst, x, y, y, y, 1, 1) }},
		{"Select", "(*Entries).Select", func() { e.Select(x, y, 1, 1) }},
		{"Quadratic", "(*Entries).Quadratic", func() { e.Quadratic(1, 1) }},
		{"Entropic", "(*Entries).Entropic", func() { e.Entropic(0, 1) }},
		{"Heavy", "(*Entries).Heavy", func() { e.Heavy(positions, x, 0.1, 0.1) }},
		{"Scatter", "(*Entries).Scatter", func() { e.Scatter(columns, 1, 1) }},
		{"Pull", "(*Edges).Pull", func() { edges.Pull(dst, pairs, 1) }},
		{"Push", "(*Edges).Push", func() { edges.Push(pairs, dst, kernel.Pair{}, 1) }},
		{"Inner", "Inner", func() { dst[0] = kernel.Inner(x, y) }},
	}
}
