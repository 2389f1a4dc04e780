package hessian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
)

type pair = kernel.Pair

// Block is a point's 2×2 part of the Hessian, held as the total, weighted mean
// and weighted sum of squared deviations of its entries' levels. In that form
// it needs no subtraction. An infinite spread pins the smoothing.
type Block struct{ Curvature, Mean, Spread float64 }

func (b *Block) add(curvature, level float64) {
	if total := b.Curvature + curvature; total > 0 {
		share, deviation := curvature/total, level-b.Mean
		b.Spread += b.Curvature * share * deviation * deviation
		b.Mean += share * deviation
		b.Curvature = total
	}
}

// Solve returns the block's inverse times r.
func (b Block) Solve(r kernel.Pair) kernel.Pair {
	if b.Curvature == 0 {
		return pair{}
	}
	x := pair{Potential: r.Potential / b.Curvature}
	if b.Spread > 0 {
		x.Smoothing = (r.Smoothing + b.Mean*r.Potential) / b.Spread
		x.Potential += b.Mean * x.Smoothing
	}
	return x
}

// Band holds the Hessian's entries for rows [First, End). It is filled in their order, by one goroutine:
// append a row's Edges, and call EndRow.
type Band struct {
	First, End int
	Edges      kernel.Edges
	// Totals is scratch space for sums by column. [System.Drain] leaves it zero.
	Totals []kernel.Totals

	ends       []int // of each row's edges
	blocks     []Block
	ownSpreads []float64 // the part of each row's spread that no edge gives
	spreads    []float64 // the rest
	gives      []float64 // the rate at which each relaxed row's mass falls with its price
	shares     []float64 // of its mass, by edge
	quadratic  bool
	moves      []float64 // scratch, for the longest row
}

// DropFrom takes back row i and those after it.
func (b *Band) DropFrom(i int) {
	rows, edges := i-b.First, 0
	if rows > 0 {
		edges = b.ends[rows-1]
	}
	b.Edges, b.ends = b.Edges.Slice(0, edges), b.ends[:rows]
	b.blocks, b.ownSpreads, b.spreads = b.blocks[:rows], b.ownSpreads[:rows], b.spreads[:rows]
	b.gives, b.shares = b.gives[:min(rows, len(b.gives))], b.shares[:min(edges, len(b.shares))]
}

// EndRow makes a row of the edges appended since the last, and returns its block. Its own spread resists a change of its
// smoothing: see [Free].
func (b *Band) EndRow(ownSpread float64) Block {
	b.ends = append(b.ends, b.Edges.Len())
	edges, row, spread := b.row(len(b.ends)-1), Block{}, 0.0
	b.moves = slices.Grow(b.moves[:0], edges.Len())
	levels := edges.Level[:len(edges.Curvature)]
	row.Curvature = floats.Sum(edges.Curvature)
	if row.Curvature > 0 {
		row.Mean = kernel.Inner(edges.Curvature, levels) / row.Curvature
	}
	for k, curvature := range edges.Curvature {
		spread += curvature * (levels[k] - row.Mean) * (levels[k] - row.Mean)
	}
	row.Spread, b.spreads = ownSpread+spread, append(b.spreads, spread)
	if ownSpread == 0 && row.Spread <= 1e-20*row.Curvature*row.Mean*row.Mean {
		row.Spread, ownSpread = math.Inf(1), math.Inf(1) // Its levels are equal, whatever its smoothing.
	}
	b.blocks, b.ownSpreads = append(b.blocks, row), append(b.ownSpreads, ownSpread)
	return row
}

// Free returns the own spread of a row whose smoothing is free, or else pinned.
func Free(free bool) float64 {
	if free {
		return 0
	}
	return math.Inf(1)
}

// Relax gives the last row a mass that falls with its price at the given rate. Its price falls by the mean
// move of its edges' potentials, under the given shares or, if those are nil, the ones that its edges
// imply. Either all rows are relaxed, or none.
func (b *Band) Relax(rate float64, shares []float64) {
	b.gives, b.shares = append(b.gives, rate), append(b.shares, shares...)
	if shares != nil {
		return
	}
	edges := b.row(len(b.ends) - 1)
	b.shares = append(b.shares, edges.Curvature...)
	shares = b.shares[len(b.shares)-edges.Len():]
	if b.quadratic {
		floats.Mul(shares, edges.Level)
	}
	floats.Scale(1/floats.Sum(shares), shares)
}

// relaxed returns what Relax gave the k-th row, or nil shares.
func (b *Band) relaxed(k int) (rate float64, shares []float64) {
	if len(b.gives) == 0 {
		return 0, nil
	}
	if k == 0 {
		return b.gives[0], b.shares[:b.ends[0]]
	}
	return b.gives[k], b.shares[b.ends[k-1]:b.ends[k]]
}

// row returns the edges of the band's k-th row.
func (b *Band) row(k int) kernel.Edges {
	if k == 0 {
		return b.Edges.Slice(0, b.ends[0])
	}
	return b.Edges.Slice(b.ends[k-1], b.ends[k])
}

// Response is how a row answers a move of the columns.
type Response struct {
	// Move is that of its smoothing, and of its potential taken at the Mean level of its Edges.
	Move  kernel.Pair
	Mean  float64
	Edges kernel.Edges
	// ColumnMoves has the move of each edge's column along its level. It holds until the band's next call.
	ColumnMoves []float64
}

// Response returns that of row i to the move x.
func (b *Band) Response(i int, x []kernel.Pair) Response {
	k := i - b.First
	edges := b.row(k)
	return Response{b.respond(k, &edges, x), b.blocks[k].Mean, edges, b.moves[:edges.Len()]}
}

// respond returns the Move of the k-th row, whose edges it takes, and leaves the ColumnMoves in b.moves.
func (b *Band) respond(k int, edges *kernel.Edges, x []pair) pair {
	row := b.blocks[k]
	force, moment := edges.Pull(b.moves, x, row.Mean)
	if row.Curvature == 0 {
		return pair{}
	}
	return pair{Potential: -force / row.Curvature, Smoothing: moment / row.Spread}
}

// multiply sets dst to the band's part of Hx, where H is the Hessian in the
// columns' variables with the rows solved.
func (b *Band) multiply(dst, x []pair) {
	clear(dst)
	for k := range b.blocks {
		edges := b.row(k)
		edges.Push(dst, b.moves, b.respond(k, &edges, x), b.blocks[k].Mean)
		rate, shares := b.relaxed(k)
		move := 0.0
		for e, share := range shares {
			move += share * x[edges.Column[e]].Potential
		}
		for e, share := range shares {
			dst[edges.Column[e]].Potential += rate * move * share
		}
	}
}
