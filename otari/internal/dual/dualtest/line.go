// Package dualtest makes small problems for the tests of the dual solver's packages.
package dualtest

import (
	"slices"
	"sync/atomic"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Steps returns 0, 1, …, n−1, each times a step.
func Steps(n int, step float64) (values []float64) {
	for i := range n {
		values = append(values, float64(i)*step)
	}
	return values
}

// Problem returns that between equally weighted points, with a constraint on each row.
func (l Line) Problem(psi row.Penalty, perplexity float64) *problem.Problem {
	even := func(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }
	return problem.New(problem.Problem{
		Costs: costs.Stream(l), Transposed: costs.Stream(l.Flip()), RowWeights: even(len(l.X)), ColumnWeights: even(len(l.Y)),
		Penalty: psi, RowPerplexities: slices.Repeat([]float64{perplexity}, len(l.X)),
	})
}

// At returns variables that are zero but for a floor.
func At(p *problem.Problem, floor float64) problem.Variables {
	v := p.NewVariables()
	v.Grid = 1.0 / 1024
	v.SetFloor(floor)
	return v
}

// Line has squared distances between numbers, and counts those that it gives by tiles.
type Line struct {
	costs.Tiled
	X, Y     []float64
	Count    *atomic.Int64 // or nil
	Screened bool
}

func (l Line) Dims() (rows, columns int) { return len(l.X), len(l.Y) }

func (l Line) Rows(dst []float64, first int) {
	for k := range dst {
		d := l.X[first+k/len(l.Y)] - l.Y[k%len(l.Y)]
		dst[k] = d * d
	}
}

func (l Line) Tiles(dst []float64, first int, tiles []int32, width int) {
	l.Chosen(dst, first, costs.Columns(nil, tiles, width, len(l.Y)))
}

func (l Line) Chosen(dst []float64, first int, columns []int32) {
	some := Line{X: l.X}
	for _, j := range columns {
		some.Y = append(some.Y, l.Y[j])
	}
	some.Rows(dst, first)
	if l.Count != nil {
		l.Count.Add(int64(len(dst)))
	}
}

func (l Line) Pick(someRows, someColumns []int) costs.Tiled {
	picked := Line{X: l.X, Y: l.Y, Screened: l.Screened}
	if someRows != nil {
		picked.X = rows.Pick(l.X, someRows)
	}
	if someColumns != nil {
		picked.Y = rows.Pick(l.Y, someColumns)
	}
	return picked
}

func (l Line) Flip() costs.Tiled { return Line{X: l.Y, Y: l.X} }

func (l Line) Pivots(run int) (pivots []int, radii []float64) {
	for j, y := range l.Y {
		if j%run == 0 {
			pivots = append(pivots, min(j+run/2, len(l.Y)-1))
		}
		d := y - l.Y[pivots[j/run]]
		radii = append(radii, d*d)
	}
	return pivots, radii
}

func (l Line) Screen(reaches []float64) costs.Screen {
	if !l.Screened {
		return nil
	}
	screen := kernel.NewScreen(l.Y, 1, 1)
	prepared := screen.Reaches(func(j int) float64 { return reaches[j] })
	return func(marks *kernel.Marks, first int, own []float64) {
		screen.Mark(marks, 0, l.X[first:], own, prepared)
	}
}
