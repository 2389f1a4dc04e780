package kernel

import (
	"github.com/go-otari/otari/internal/pages"
)

// Pixels and counts are small whole numbers. Their squared distances are exact in
// integers as in float64, so the results are the same, and four times as many fit
// in a register.

const (
	// WholeRadius bounds the length of such a point. Within it a difference fits 16 bits, and a sum of their squares 32.
	WholeRadius = 1<<14 - 1
	// LeastWhole is the fewest coordinates at which that pays. With fewer, storing the results takes the time.
	LeastWhole = 16
)

// integerPanels is Panels for whole numbers, with coordinates in pairs.
type integerPanels struct {
	pairs int  // of int16 values in a point
	bytes bool // Each of those holds two coordinates.
	data  []int16
	words *wordPanels // in its place, without assembly
}

// packIntegers returns nil unless all values are small whole numbers, or else bytes.
func packIntegers(data []float64, count, dim int, bytes bool) *integerPanels {
	p := &integerPanels{pairs: (dim + 1) / 2}
	if p.bytes = bytes; bytes {
		p.pairs = (dim + 3) / 4
	}
	row, integerWidth := make([]int16, 2*p.pairs), 2*tileWidth()
	for j := range count {
		if !p.convert(row, data[j*dim:][:dim]) {
			return nil
		}
		if !useVector {
			if p.words == nil {
				p.words = newWordPanels(count, p.pairs)
			}
			p.words.set(j, row)
			continue
		}
		if p.data == nil {
			p.data = pages.Make[int16]((count + integerWidth - 1) / integerWidth * integerWidth * len(row))
		}
		panel := p.data[j/integerWidth*integerWidth*len(row)+2*(j%integerWidth):]
		for k := range p.pairs {
			panel[2*integerWidth*k], panel[2*integerWidth*k+1] = row[2*k], row[2*k+1]
		}
	}
	return p
}

// convert copies values, and reports whether all are whole and within the radius.
func (p *integerPanels) convert(dst []int16, values []float64) bool {
	if !(Inner(values, values) <= WholeRadius*WholeRadius) {
		return false
	}
	if p.bytes {
		clear(dst[:2*p.pairs])
		for k, value := range values {
			if float64(byte(int32(value))) != value {
				return false
			}
			dst[k/2] |= int16(value) << (k % 2 * 8)
		}
		return true
	}
	dst = dst[:len(values)]
	for k, value := range values {
		if dst[k] = int16(int32(value)); float64(dst[k]) != value {
			return false
		}
	}
	return true
}

// squaredDistances is Pairwise for some spans of the vectors, if x also holds small whole
// numbers. It reports whether it does.
func (p *integerPanels) squaredDistances(dst, x []float64, spans []span, dim int) bool {
	rows, stride := len(x)/dim, 2*p.pairs
	whole := make([]int16, (rows+tileRows-1)/tileRows*tileRows*stride)
	for i := range rows {
		if !p.convert(whole[i*stride:], x[i*dim:][:dim]) {
			return false
		}
	}
	if p.words != nil {
		p.words.squaredDistances(dst, whole, rows, p.pairs, spans)
		return true
	}
	var edge [tileRows * 2 * maxTileWidth]float64
	integerWidth, length := 2*tileWidth(), len(dst)/rows
	for _, s := range spans {
		for j := s.first; j < s.end; {
			skip := j % integerWidth
			panel, width := p.data[(j-skip)*stride:][:integerWidth*stride], min(integerWidth-skip, s.end-j)
			for i := 0; i < rows; i += tileRows {
				if i+tileRows <= rows && width == integerWidth {
					p.tile(dst[i*length:], length, whole[i*stride:], panel)
					continue
				}
				p.tile(edge[:], integerWidth, whole[i*stride:], panel)
				for r := range min(tileRows, rows-i) {
					copy(dst[(i+r)*length:][:width], edge[r*integerWidth+skip:])
				}
			}
			dst, j = dst[width:], j+width
		}
	}
	return true
}

func (p *integerPanels) tile(dst []float64, dstStride int, x, panel []int16) {
	switch {
	case p.bytes:
		byteTileVector(dst, dstStride, x, p.pairs, panel, p.pairs)
	case useAVX512:
		integerTileAVX512(dst, dstStride, x, p.pairs, panel, p.pairs)
	default:
		integerTileVector(dst, dstStride, x, p.pairs, panel, p.pairs)
	}
}
