package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestChosenHasTheBitsOfPairwise(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		rows, count, dim := n%14+1, 2*n+1, n%9+1
		x, y, all, got := a.floats(rows*dim, -1, 1), a.floats(count*dim, -1, 1), make([]float64, rows*count), a.floats(rows*n, 0, 1)
		columns := a.entries(n).Column
		PackRows(y, dim).Pairwise(SquaredDistance, all, x)
		Chosen(got, x, y, dim, columns)
		for k, distance := range got {
			if distance != all[k/n*count+int(columns[k%n])] {
				return false
			}
		}
		return true
	})
}

func TestBlend(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		dim, e := n%11+1, a.entries(n)
		got, values := a.floats(dim, 0, 1), a.floats(2*n*dim, -1, 1)
		want := slices.Clone(got)
		Blend(got, values, e.Mass, e.Column)
		for k := range n * dim {
			want[k%dim] += e.Mass[k/dim] * values[int(e.Column[k/dim])*dim+k%dim]
		}
		return allNear(got, want)
	})
}

func TestScreenAgreesWithItsTwin(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		dim, stride := n%9+1, n/4+2
		run := func(a *arena, screen func([]uint64, int, []float32, []float32, []float32, []float32, []int32, int)) ([]uint64, []float32) {
			whole := func(n int, low, high float64) []float32 { // So all sums are exact.
				values := a.singles(n, low, high)
				for k, value := range values {
					values[k] = float32(math.Ceil(float64(value)) + 0)
				}
				return values
			}
			marks, least, points := make([]uint64, (tileRows+1)*stride), whole(n+1, -30, 30), (2*n+2)*PanelUnit
			screen(marks, stride, least, whole((dim+1)*tileRows, 0, 5), whole(points*dim, 0, 5), whole(points, 0, 8*float64(dim)), a.entries(n+1).Column, dim)
			return marks, least
		}
		marks, least := run(a, screen)
		wantMarks, wantLeast := run(b, screenGo)
		return slices.Equal(marks, wantMarks) && slices.Equal(least, wantLeast)
	})
}

// Each row's reach puts one pair on the very edge, at sizes that float32 blurs or cannot hold.
func TestScreenMissesNoPair(t *testing.T) {
	const rows, count, width = 13, 150, 2 * PanelUnit
	a := &arena{random: rand.New(rand.NewPCG(1, 0))}
	for _, dim := range []int{1, 8, MaxScreened} {
		for _, c := range []struct {
			center, size, common float64
			sharp                bool
		}{{0, 1, 0, true}, {30, 1, 1e9, true}, {1e7, 1, 0, false}, {0, 1e-25, 0, false}, {0, 1e13, 0, true}, {0, 1e19, 0, false}, {0, 1e140, 0, false}} {
			x, y := a.floats(rows*dim, c.center, c.center+c.size), a.floats(count*dim, c.center, c.center+c.size)
			distances, columnReaches, reaches := make([]float64, rows*count), a.floats(count, c.common-c.size*c.size, c.common+c.size*c.size), make([]float64, rows)
			PackRows(y, dim).Pairwise(SquaredDistance, distances, x)
			for i := range reaches {
				reaches[i] = distances[i*count+i]/2 - columnReaches[i]
			}
			s, marks, tiles := NewScreen(y, dim, 0.5), &Marks{}, []int32{0, 2, 4}
			marks.Open(rows, tiles, width, count)
			s.Mark(marks, 0, x, reaches, s.Reaches(func(j int) float64 { return columnReaches[j] }))
			for i := range rows {
				marked := marks.Points(nil, i, i+1)
				for j := range count {
					excess, tile, found := distances[i*count+j]/2-columnReaches[j]-reaches[i], slices.Index(tiles, int32(j/width)), slices.Contains(marked, int32(j))
					switch {
					case tile >= 0 && (excess <= 0 && !found || marks.Margin(tile, width) > excess):
						t.Fatalf("%d coordinates, %v: pair %d, %d has the excess %g, and was missed", dim, c, i, j, excess)
					case found && (tile < 0 || c.sharp && excess > 2e-3*c.size*c.size):
						t.Fatalf("%d coordinates, %v: pair %d, %d has the excess %g, and was marked", dim, c, i, j, excess)
					}
				}
			}
		}
	}
}
