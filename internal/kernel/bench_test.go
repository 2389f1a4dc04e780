package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func BenchmarkRow(b *testing.B) {
	const n = 1000
	a := &arena{random: rand.New(rand.NewPCG(1, 0))}
	e, x, y, totals := NewEntries(n), a.floats(n, 0, 1), a.floats(n, 0, 1), make([]Totals, n)
	dst, positions := make([]float64, n), make([]int32, n)
	e.Select(x, y, 1, 2)
	for _, c := range []struct {
		name string
		run  func()
	}{
		{"Reduce", func() { Reduce(dst, x, y, y, y, 1, 1) }},
		{"Select", func() { e.Select(x, y, 1, 2) }},
		{"Quadratic", func() { e.Quadratic(1, 1) }},
		{"Entropic", func() { e.Entropic(1, 1) }},
		{"Heavy", func() { e.Heavy(positions, x, 0.1, 0.1) }},
		{"Scatter", func() { e.Scatter(totals, 1, 1) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.run()
			}
		})
	}
}

func BenchmarkPairwise(b *testing.B) {
	a := &arena{random: rand.New(rand.NewPCG(1, 0))}
	for op, name := range []string{"Dot", "Squared", "Absolute"} {
		for _, shape := range [][2]int{{1800, 256}, {256, 1800}, {20000, 32}} {
			const rows = 36
			count, dim := shape[0], shape[1]
			panels, x, dst := PackRows(a.floats(count*dim, 0, 1), dim), a.floats(rows*dim, 0, 1), make([]float64, rows*count)
			b.Run(fmt.Sprintf("%s/%dx%d", name, count, dim), func(b *testing.B) {
				for b.Loop() {
					panels.Pairwise(Op(op), dst, x)
				}
				b.ReportMetric(float64(b.N*rows*count*dim)/float64(b.Elapsed().Nanoseconds()), "terms/ns")
			})
		}
	}
}
