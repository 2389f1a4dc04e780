package kernel

import "math"

// A tile is the block of results that stays in registers.
const (
	tileRows  = 4
	tileWidth = 2 * lanes
)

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
	count, dim int
	data       []float64
}

// Pack copies count vectors of dim coordinates. Coordinate k of vector j is
// data[j*vectorStride+k*coordinateStride].
func Pack(data []float64, count, dim, vectorStride, coordinateStride int) *Panels {
	p := &Panels{count: count, dim: dim, data: make([]float64, (count+tileWidth-1)/tileWidth*tileWidth*dim)}
	for first := 0; first < count; first += tileWidth {
		panel := p.data[first*dim:]
		width := min(tileWidth, count-first)
		for k := range dim {
			from := data[first*vectorStride+k*coordinateStride:]
			to := panel[k*tileWidth:][:width]
			for j := range to {
				to[j] = from[j*vectorStride]
			}
		}
	}
	return p
}

// Pairwise applies op to each row of the row-major matrix x and each packed
// vector, and writes the results to the row-major matrix dst. A result's bits
// depend on its two vectors alone, not on where they stand.
func (p *Panels) Pairwise(op Op, dst, x []float64) {
	rows := len(x) / p.dim
	dst = dst[:rows*p.count]
	whole := rows &^ (tileRows - 1)
	var edge [tileRows * tileWidth]float64
	for j := 0; j < p.count; j += tileWidth {
		panel := p.data[j*p.dim:][:tileWidth*p.dim]
		width := min(tileWidth, p.count-j)
		for i := 0; i < whole; i += tileRows {
			out := dst[i*p.count+j:]
			if width == tileWidth {
				tile(op, out, p.count, x[i*p.dim:], p.dim, panel)
				continue
			}
			tile(op, edge[:], tileWidth, x[i*p.dim:], p.dim, panel)
			for r := range tileRows {
				copy(out[r*p.count:][:width], edge[r*tileWidth:])
			}
		}
		for i := whole; i < rows; i++ {
			tile(op, edge[:], 0, x[i*p.dim:], 0, panel) // The same row four times.
			copy(dst[i*p.count+j:][:width], edge[:])
		}
	}
}

func tile(op Op, dst []float64, dstStride int, x []float64, xStride int, panel []float64) {
	switch {
	case !useAVX2:
		tileGo(op, dst, dstStride, x, xStride, panel)
	case op == Dot:
		dotTileAVX2(dst, dstStride, x, xStride, panel)
	case op == SquaredDistance:
		squaredTileAVX2(dst, dstStride, x, xStride, panel)
	default:
		absoluteTileAVX2(dst, dstStride, x, xStride, panel)
	}
}

func tileGo(op Op, dst []float64, dstStride int, x []float64, xStride int, panel []float64) {
	dim := len(panel) / tileWidth
	for r := range tileRows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		row := x[r*xStride:][:dim]
		switch op {
		case Dot:
			for k, v := range row {
				y := (*[tileWidth]float64)(panel[k*tileWidth:])
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
				s4, s5, s6, s7 = s4+v*y[4], s5+v*y[5], s6+v*y[6], s7+v*y[7]
			}
		case SquaredDistance:
			for k, v := range row {
				y := (*[tileWidth]float64)(panel[k*tileWidth:])
				s0, s1, s2, s3 = s0+square(v-y[0]), s1+square(v-y[1]), s2+square(v-y[2]), s3+square(v-y[3])
				s4, s5, s6, s7 = s4+square(v-y[4]), s5+square(v-y[5]), s6+square(v-y[6]), s7+square(v-y[7])
			}
		case AbsoluteDistance:
			for k, v := range row {
				y := (*[tileWidth]float64)(panel[k*tileWidth:])
				s0, s1, s2, s3 = s0+math.Abs(v-y[0]), s1+math.Abs(v-y[1]), s2+math.Abs(v-y[2]), s3+math.Abs(v-y[3])
				s4, s5, s6, s7 = s4+math.Abs(v-y[4]), s5+math.Abs(v-y[5]), s6+math.Abs(v-y[6]), s7+math.Abs(v-y[7])
			}
		}
		*(*[tileWidth]float64)(dst[r*dstStride:]) = [tileWidth]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

func square(x float64) float64 { return x * x }

// Inner returns the inner product of x and y. Unlike gonum's, its order of
// summation does not depend on their alignment.
func Inner(x, y []float64) float64 {
	y = y[:len(x)]
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for k, v := range x {
		s0 += v * y[k]
	}
	return (s0 + s1) + (s2 + s3)
}
