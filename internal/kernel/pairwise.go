package kernel

import (
	"math"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
)

// A tile is the block of results that stays in registers.
const (
	tileRows     = 6
	narrowTile   = 2 * lanes
	maxTileWidth = 2 * wideLanes
)

func tileWidth() int {
	if useAVX512 {
		return maxTileWidth
	}
	return narrowTile
}

// Op is a sum over the coordinates of two vectors x and y.
type Op int

// The sums that Pairwise computes.
const (
	Dot              Op = iota // Σ xy
	SquaredDistance            // Σ (x − y)²
	AbsoluteDistance           // Σ |x − y|
)

// Panels holds vectors interleaved in groups of tileWidth, so that Pairwise
// reads them in memory order.
type Panels struct {
	count, dim      int
	floats          func() []float64
	integers, bytes *integerPanels // nil unless they apply
}

// PackRows takes the rows of a row-major matrix of the given width, which must not
// change afterward.
func PackRows(data []float64, width int) *Panels {
	count := len(data) / width
	p := &Panels{count: count, dim: width}
	p.floats = sync.OnceValue(func() []float64 { return packRows(data, count, width) })
	if bits.UintSize == 64 && width >= LeastWhole {
		p.integers = packIntegers(data, count, width, false)
	}
	if useBytes && p.integers != nil {
		p.bytes = packIntegers(data, count, width, true)
	}
	if p.integers == nil {
		p.floats()
	}
	return p
}

// PackColumns is like PackRows, for the columns.
func PackColumns(data []float64, width int) *Panels {
	dim := len(data) / width
	packed := sync.OnceValue(func() []float64 { return packColumns(data, width, dim) })
	return &Panels{count: width, dim: dim, floats: packed}
}

// pack returns the panels of so many vectors. A function fills each, given its first vector and how many it has.
func pack(count, dim int, fill func(panel []float64, first, width int)) []float64 {
	tileWidth := tileWidth()
	panels := (count + tileWidth - 1) / tileWidth
	packed := pages.Make[float64](panels * tileWidth * dim)
	parallel.All(parallel.Workers(len(packed)>>16), panels, func(_, index int) {
		first := index * tileWidth
		fill(packed[first*dim:][:tileWidth*dim], first, min(tileWidth, count-first))
	})
	return packed
}

func packRows(data []float64, count, dim int) []float64 {
	return pack(count, dim, func(panel []float64, first, width int) {
		step, j := tileWidth(), 0
		row := func(j int) []float64 { return data[(first+j)*dim:][:dim] }
		for ; j+lanes <= width; j += lanes {
			a, b, c, d := row(j), row(j+1), row(j+2), row(j+3)
			for k := range a {
				to := (*[lanes]float64)(panel[k*step+j:])
				to[0], to[1], to[2], to[3] = a[k], b[k], c[k], d[k]
			}
		}
		for ; j < width; j++ {
			for k, value := range row(j) {
				panel[k*step+j] = value
			}
		}
	})
}

func packColumns(data []float64, count, dim int) []float64 {
	return pack(count, dim, func(panel []float64, first, width int) {
		for k := range dim {
			copy(panel[k*tileWidth():], data[k*count+first:][:width])
		}
	})
}

// Pairwise applies op to each row of the row-major matrix x and each packed
// vector, and writes the results to the row-major matrix dst. A result's bits
// depend on its two vectors alone, not on where they stand.
func (p *Panels) Pairwise(op Op, dst, x []float64) {
	p.pairwise(op, dst[:len(x)/p.dim*p.count], x, []span{{0, p.count}})
}

// PanelUnit divides the width of the tiles that Tiles takes.
const PanelUnit = maxTileWidth

// Tiles is like Pairwise, for the vectors in some tiles of the given width, in ascending order.
// Those must fill dst.
func (p *Panels) Tiles(op Op, dst, x []float64, tiles []int32, width int) {
	var spans []span
	for k, tile := range tiles {
		if k == 0 || tile != tiles[k-1]+1 {
			spans = append(spans, span{first: int(tile) * width})
		}
		spans[len(spans)-1].end = min(int(tile+1)*width, p.count)
	}
	p.pairwise(op, dst, x, spans)
}

// span is some consecutive vectors, from the start of a panel.
type span struct{ first, end int }

func (p *Panels) pairwise(op Op, dst, x []float64, spans []span) {
	rows := len(x) / p.dim
	if rows == 0 {
		return
	}
	for _, whole := range [...]*integerPanels{p.bytes, p.integers} {
		if op == SquaredDistance && whole != nil && whole.squaredDistances(dst, x, spans, p.dim) {
			return
		}
	}
	// A run of panels stays in cache while the rows pass over it.
	const cached = 1 << 14
	run, length := max(cached/(p.dim*tileWidth()), 1)*tileWidth(), len(dst)/rows
	for _, s := range spans {
		for first := s.first; first < s.end; first += run {
			end := min(first+run, s.end)
			eachHeight(rows, p.dim, func(i, height, xStride int) {
				p.columns(op, dst[i*length:], length, x[i*p.dim:], height, xStride, first, end)
			})
			dst = dst[end-first:]
		}
	}
}

// eachHeight splits rows into whole tiles and single rows.
func eachHeight(rows, dim int, do func(first, height, xStride int)) {
	for i := 0; i < rows; {
		height, xStride := tileRows, dim
		if rows-i < tileRows {
			height, xStride = 1, 0 // The same row fills the tile.
		}
		do(i, height, xStride)
		i += height
	}
}

// columns computes columns [first, end) of a few rows, into the start of dst.
func (p *Panels) columns(op Op, dst []float64, dstStride int, x []float64, height, xStride, first, end int) {
	tileWidth := tileWidth()
	for j, packed := first, p.floats(); j < end; j += tileWidth {
		panel, width := packed[j*p.dim:][:tileWidth*p.dim], min(tileWidth, end-j)
		if height == tileRows && width == tileWidth {
			tile(op, dst[j-first:], dstStride, x, xStride, panel)
			continue
		}
		var edge [tileRows * maxTileWidth]float64
		tile(op, edge[:], tileWidth, x, xStride, panel)
		for r := range height {
			copy(dst[r*dstStride+j-first:][:width], edge[r*tileWidth:])
		}
	}
}

func tile(op Op, dst []float64, dstStride int, x []float64, xStride int, panel []float64) {
	switch dim := len(panel) / tileWidth(); {
	case !useVector:
		tileGo(op, dst, dstStride, x, xStride, panel)
	case useAVX512 && op == Dot:
		dotTileAVX512(dst, dstStride, x, xStride, panel, dim)
	case useAVX512 && op == SquaredDistance:
		squaredTileAVX512(dst, dstStride, x, xStride, panel, dim)
	case useAVX512:
		absoluteTileAVX512(dst, dstStride, x, xStride, panel, dim)
	case op == Dot:
		dotTileVector(dst, dstStride, x, xStride, panel, dim)
	case op == SquaredDistance:
		squaredTileVector(dst, dstStride, x, xStride, panel, dim)
	default:
		absoluteTileVector(dst, dstStride, x, xStride, panel, dim)
	}
}

func tileGo(op Op, dst []float64, dstStride int, x []float64, xStride int, panel []float64) {
	// As arrays, the panel's steps need no checks of bounds.
	steps := unsafe.Slice((*[narrowTile]float64)(panel), len(panel)/narrowTile)
	for r := range tileRows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		row := x[r*xStride:][:len(steps)]
		switch op {
		case Dot:
			for k, v := range row {
				y := &steps[k]
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
				s4, s5, s6, s7 = s4+v*y[4], s5+v*y[5], s6+v*y[6], s7+v*y[7]
			}
		case SquaredDistance:
			for k, v := range row {
				y := &steps[k]
				s0, s1, s2, s3 = s0+square(v-y[0]), s1+square(v-y[1]), s2+square(v-y[2]), s3+square(v-y[3])
				s4, s5, s6, s7 = s4+square(v-y[4]), s5+square(v-y[5]), s6+square(v-y[6]), s7+square(v-y[7])
			}
		case AbsoluteDistance:
			for k, v := range row {
				y := &steps[k]
				s0, s1, s2, s3 = s0+math.Abs(v-y[0]), s1+math.Abs(v-y[1]), s2+math.Abs(v-y[2]), s3+math.Abs(v-y[3])
				s4, s5, s6, s7 = s4+math.Abs(v-y[4]), s5+math.Abs(v-y[5]), s6+math.Abs(v-y[6]), s7+math.Abs(v-y[7])
			}
		}
		*(*[narrowTile]float64)(dst[r*dstStride:]) = [narrowTile]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

func square[T float32 | float64](x T) T { return x * x }

// Inner returns the inner product of x and y. Unlike gonum's, its order of
// summation does not depend on their alignment.
func Inner(x, y []float64) float64 {
	y = y[:len(x)]
	k := vectorPart(len(x)/lanes) * lanes // The assembly takes four vectors at a time.
	sum := innerGo(x[k:], y[k:])
	if k > 0 {
		sum += innerVector(x[:k], y)
	}
	return sum
}

func innerGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for k, v := range x {
		s0 += v * y[k]
	}
	return (s0 + s1) + (s2 + s3)
}
