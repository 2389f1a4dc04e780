package dual

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
)

// The negated Hessian of the dual is a sum over entries of w·vvᵀ, where v is 1
// at the potentials of the entry's row and column and −u at their smoothings.

type pair = kernel.Pair

// block is a point's 2×2 part of the Hessian, held as the total, weighted mean
// and weighted sum of squared deviations of its entries' levels. In that form
// it needs no subtraction. An infinite spread pins the smoothing.
type block struct{ curvature, mean, spread float64 }

func (b *block) add(curvature, level float64) {
	if total := b.curvature + curvature; total > 0 {
		share, deviation := curvature/total, level-b.mean
		b.spread += b.curvature * share * deviation * deviation
		b.mean += share * deviation
		b.curvature = total
	}
}

// solve returns the block's inverse times r.
func (b block) solve(r pair) pair {
	if b.curvature == 0 {
		return pair{}
	}
	x := pair{Potential: r.Potential / b.curvature}
	if b.spread > 0 {
		x.Smoothing = (r.Smoothing + b.mean*r.Potential) / b.spread
		x.Potential += b.mean * x.Smoothing
	}
	return x
}

// band holds the Hessian's entries for a run of rows.
type band struct {
	first, end int
	edges      kernel.Edges
	ends       []int // of each row's edges
	blocks     []block
	ownSpreads []float64 // the part of each row's spread that no edge gives
	spreads    []float64 // the rest
	gives      []float64 // the rate at which each relaxed row's mass falls with its price
	quadratic  bool
	moves      []float64 // scratch, for the longest row
}

// truncate keeps the band's first few rows.
func (b *band) truncate(rows int) {
	edges := 0
	if rows > 0 {
		edges = b.ends[rows-1]
	}
	b.edges, b.ends, b.blocks, b.ownSpreads, b.spreads = b.edges.Slice(0, edges), b.ends[:rows], b.blocks[:rows], b.ownSpreads[:rows], b.spreads[:rows]
	b.gives = b.gives[:min(rows, len(b.gives))]
}

// endRow makes a row of the edges appended since the last.
func (b *band) endRow(ownSpread float64) {
	b.ends = append(b.ends, b.edges.Len())
	edges, row, spread := b.row(len(b.ends)-1), block{}, 0.0
	b.moves = slices.Grow(b.moves[:0], edges.Len())
	levels := edges.Level[:len(edges.Curvature)]
	if row.curvature = floats.Sum(edges.Curvature); row.curvature > 0 {
		row.mean = kernel.Inner(edges.Curvature, levels) / row.curvature
	}
	for k, curvature := range edges.Curvature {
		spread += curvature * (levels[k] - row.mean) * (levels[k] - row.mean)
	}
	row.spread, b.spreads = ownSpread+spread, append(b.spreads, spread)
	if ownSpread == 0 && row.spread <= 1e-20*row.curvature*row.mean*row.mean {
		row.spread, ownSpread = math.Inf(1), math.Inf(1) // Its levels are equal, whatever its smoothing.
	}
	b.blocks, b.ownSpreads = append(b.blocks, row), append(b.ownSpreads, ownSpread)
}

// endSweptRow is endRow for a row whose smoothing is free or else pinned.
func (b *band) endSweptRow(free bool) {
	if free {
		b.endRow(0)
	} else {
		b.endRow(math.Inf(1))
	}
}

// row returns the edges of the band's k-th row.
func (b *band) row(k int) kernel.Edges {
	if k == 0 {
		return b.edges.Slice(0, b.ends[0])
	}
	return b.edges.Slice(b.ends[k-1], b.ends[k])
}

// response returns how the k-th row's potential, taken at its mean level, and its
// smoothing move when the columns move by x. It takes the row's edges, and leaves
// their columns' moves in b.moves.
func (b *band) response(k int, edges *kernel.Edges, x []pair) pair {
	row := b.blocks[k]
	force, moment := edges.Pull(b.moves, x, row.mean)
	if row.curvature == 0 {
		return pair{}
	}
	return pair{Potential: -force / row.curvature, Smoothing: moment / row.spread}
}

// multiply sets dst to the band's part of Hx, where H is the Hessian in the
// columns' variables with the rows solved.
func (b *band) multiply(dst, x []pair) {
	clear(dst)
	for k := range b.blocks {
		edges := b.row(k)
		edges.Push(dst, b.moves, b.response(k, &edges, x), b.blocks[k].mean)
		if len(b.gives) > 0 {
			b.give(dst, k, &edges, x)
		}
	}
}
