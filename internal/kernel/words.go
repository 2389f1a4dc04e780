package kernel

import "github.com/go-otari/otari/internal/pages"

// wordPanels is the plain Go twin of the integer tiles. It has two coordinates in each word, and x
// has them in the other order, so the upper half of one product is the sum of two terms of ⟨x,y⟩.
// In integers ‖x‖² + ‖y‖² − 2⟨x,y⟩ loses nothing.
type wordPanels struct {
	words [][wordPoints]int64 // by panel and pair of coordinates
	norms []int64
}

const wordPoints = 4

func newWordPanels(count, pairs int) *wordPanels {
	panels := (count + wordPoints - 1) / wordPoints
	return &wordPanels{pages.Make[[wordPoints]int64](panels * pairs), make([]int64, count)}
}

func word(upper, lower int16) int64 { return int64(upper)<<32 + int64(lower) }

func squaredNorm(point []int16) (sum int64) {
	for _, value := range point {
		sum += int64(value) * int64(value)
	}
	return sum
}

func (p *wordPanels) set(j int, point []int16) {
	pairs := len(point) / 2
	for k := range pairs {
		p.words[j/wordPoints*pairs+k][j%wordPoints] = word(point[2*k], point[2*k+1])
	}
	p.norms[j] = squaredNorm(point)
}

// squaredDistances takes the rows of x against some spans of the points.
func (p *wordPanels) squaredDistances(dst []float64, x []int16, rows, pairs int, spans []span) {
	words, norms, length := make([]int64, rows*pairs), make([]int64, rows), len(dst)/rows
	for k := range words {
		words[k] = word(x[2*k+1], x[2*k])
	}
	for i := range norms {
		norms[i] = squaredNorm(x[2*i*pairs:][:2*pairs])
	}
	for _, s := range spans {
		for j := s.first; j < s.end; j += wordPoints {
			panel, own := p.words[j/wordPoints*pairs:][:pairs], p.norms[j:min(j+wordPoints, s.end)]
			for i, norm := range norms {
				sums := wordProducts(words[i*pairs:][:pairs], panel)
				for k, other := range own {
					dst[i*length+k] = float64(norm + other - 2*((sums[k]+1<<31)>>32))
				}
			}
			dst = dst[len(own):]
		}
	}
}

// Inlined, its loop would not keep all in registers.
//
//go:noinline
func wordProducts(x []int64, panel [][wordPoints]int64) [wordPoints]int64 {
	var s0, s1, s2, s3 int64
	for k, v := range x[:len(panel)] {
		y := &panel[k]
		s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
	}
	return [wordPoints]int64{s0, s1, s2, s3}
}
