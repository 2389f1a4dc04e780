package hessian

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// dense preconditions by the Cholesky factors of the whole system, where all smoothings are pinned.
// A relaxed row whose ρ is far below its ε ties its columns in a way that no forest can stand for.
type dense struct {
	factors mat.Cholesky
	scales  []float64 // that make the diagonal 1
}

// factor reports whether it could.
func (d *dense) factor(bands []Band, damping []Block) bool {
	n := len(damping)
	sums, diagonal := make([]float64, n*n), make([]float64, n)
	for b := range bands {
		for k := range bands[b].blocks {
			bands[b].addDense(sums, diagonal, k)
		}
	}
	d.scales = diagonal
	for j, own := range damping {
		sums[j*n+j] = max(diagonal[j], 0) + own.Curvature
		d.scales[j] = 1 / math.Sqrt(sums[j*n+j])
	}
	h := mat.NewSymDense(n, nil)
	for j := range n {
		for l := range j {
			h.SetSym(j, l, (sums[j*n+l]+sums[l*n+j])*d.scales[j]*d.scales[l])
		}
	}
	for rounding := 1e-15; rounding < 1; rounding *= 100 {
		for j := range n {
			h.SetSym(j, j, 1+rounding)
		}
		if d.factors.Factorize(h) {
			return true
		}
	}
	return false
}

// addDense adds the k-th row's part of the Hessian, with each entry off the diagonal on one side of it.
func (b *Band) addDense(sums, diagonal []float64, k int) {
	edges, row, n := b.row(k), b.blocks[k], len(diagonal)
	rate, shares := b.relaxed(k)
	for e, j := range edges.Column {
		w := edges.Curvature[e]
		moment := w * (edges.Level[e] - row.Mean) / row.Spread
		for f, l := range edges.Column[:e] {
			link := edges.Curvature[f] * (w/row.Curvature + moment*(edges.Level[f]-row.Mean))
			// Its rows sum to zero, which gives the diagonal without a subtraction.
			diagonal[j], diagonal[l] = diagonal[j]+link, diagonal[l]+link
			if shares != nil {
				link -= rate * shares[e] * shares[f]
			}
			sums[int(j)*n+int(l)] -= link
		}
		if shares != nil {
			diagonal[j] += rate * shares[e] * shares[e]
		}
	}
}

func (d *dense) solve(dst, r []pair) {
	x := mat.NewVecDense(len(r), nil)
	for j, scale := range d.scales {
		x.SetVec(j, scale*r[j].Potential)
	}
	_ = d.factors.SolveVecTo(x, x) // The only error is a high condition number.
	for j, scale := range d.scales {
		dst[j] = pair{Potential: scale * x.AtVec(j)}
	}
}
