package drift

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// Range holds the values that fitted points have.
type Range struct {
	low, high []float64     // beyond which a number is far
	levels    []map[int]int // the count of each, for a category
}

// NewRange takes the points that have a share.
func NewRange(fitted points.Set, coding space.Coding) Range {
	const widths = 3 // by which the range is widened, since a sample does not show a long tail
	r := Range{levels: make([]map[int]int, fitted.Dim())}
	r.low, r.high = space.Bounds(fitted.Matrix, fitted.Shares)
	for k := range r.low {
		slack := widths * (r.high[k] - r.low[k])
		if slack == 0 {
			slack = math.Inf(1) // A constant has no width to go by.
		}
		r.low[k], r.high[k] = r.low[k]-slack, r.high[k]+slack
	}
	for _, k := range coding.Categories() {
		r.levels[k] = map[int]int{}
		for _, i := range fitted.Weighted() {
			r.levels[k][int(fitted.Matrix.At(i, k))]++
		}
	}
	return r
}

// Strays counts the points that have a stray value, and those values by column. It passes over
// the columns that the points lack.
func (r Range) Strays(p points.Set) (count int, byColumn []int) {
	byColumn = make([]int, p.Dim())
	for i := range p.Len() {
		stray := 0
		for k, value := range p.Matrix.RawRowView(i) {
			odd := value < r.low[k] || value > r.high[k]
			if r.levels[k] != nil {
				odd = value != space.Missing && r.levels[k][int(value)] == 0
			}
			if odd && !slices.Contains(p.Lacking, k) {
				byColumn[k], stray = byColumn[k]+1, 1
			}
		}
		count += stray
	}
	return count, byColumn
}

// rare counts the fitted points whose level no other has. As many of as many new points
// would have a new level by chance (Good and Turing).
func (r Range) rare(k int) (count int) {
	for _, points := range r.levels[k] {
		if points == 1 {
			count++
		}
	}
	return count
}
