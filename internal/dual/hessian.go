package dual

import "math"

// The negated Hessian of the dual is a sum over entries of w·vvᵀ, where v is 1
// at the potentials of the entry's row and column and −u at their smoothings.

// pair is a change to, or a derivative by, one point's two variables.
type pair struct{ potential, smoothing float64 }

// along returns the inner product with (1, −level).
func (p pair) along(level float64) float64 { return p.potential - level*p.smoothing }

// add adds amount·(1, −level).
func (p *pair) add(amount, level float64) {
	p.potential += amount
	p.smoothing -= amount * level
}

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
	x := pair{potential: r.potential / b.curvature}
	if b.spread > 0 {
		x.smoothing = (r.smoothing + b.mean*r.potential) / b.spread
		x.potential += b.mean * x.smoothing
	}
	return x
}

// edge is an entry kept for the Hessian.
type edge struct {
	column           int32
	curvature, level float64
}

// band holds the Hessian's entries for a run of rows.
type band struct {
	first, end int
	edges      []edge
	ends       []int // of each row's edges
	blocks     []block
	ownSpreads []float64 // the part of each row's spread that no edge gives
}

func (b *band) reset() {
	b.edges, b.ends, b.blocks, b.ownSpreads = b.edges[:0], b.ends[:0], b.blocks[:0], b.ownSpreads[:0]
}

// endRow makes a row of the edges appended since the last.
func (b *band) endRow(ownSpread float64) {
	b.ends = append(b.ends, len(b.edges))
	edges, row := b.row(len(b.ends)-1), block{spread: ownSpread}
	for _, e := range edges {
		row.curvature += e.curvature
		row.mean += e.curvature * e.level
	}
	if row.curvature > 0 {
		row.mean /= row.curvature
	}
	for _, e := range edges {
		row.spread += e.curvature * (e.level - row.mean) * (e.level - row.mean)
	}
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
func (b *band) row(k int) []edge {
	if k == 0 {
		return b.edges[:b.ends[0]]
	}
	return b.edges[b.ends[k-1]:b.ends[k]]
}

// response returns how a row's potential, taken at its mean level, and its
// smoothing move when the columns move by x.
func response(edges []edge, row block, x []pair) pair {
	if row.curvature == 0 {
		return pair{}
	}
	var potential, smoothing float64
	for _, e := range edges {
		force := e.curvature * x[e.column].along(e.level)
		potential -= force
		smoothing += force * (e.level - row.mean)
	}
	return pair{potential / row.curvature, smoothing / row.spread}
}

// multiply sets dst to the band's part of Hx, where H is the Hessian in the
// columns' variables with the rows solved.
func (b *band) multiply(dst, x []pair) {
	clear(dst)
	for k, row := range b.blocks {
		edges := b.row(k)
		r := response(edges, row, x)
		for _, e := range edges {
			move := x[e.column].along(e.level) + r.along(e.level-row.mean)
			dst[e.column].add(e.curvature*move, e.level)
		}
	}
}
