package hessian

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
)

// laplacian is a Hessian by the potentials of clusters. Its rows sum to zero, so only the
// entries below the diagonal are kept, negated.
type laplacian struct {
	size  int
	links []float64
}

func newLaplacian(size int) laplacian { return laplacian{size, make([]float64, size*size)} }

// addOuter adds scale·vvᵀ to the links, where v is zero but for some clusters, in ascending order.
func (l laplacian) addOuter(scale float64, v []float64, among []int32) {
	for k, g := range among {
		links, factor := l.links[int(g)*l.size:][:l.size], scale*v[g]
		if 4*k > int(g) {
			floats.AddScaled(links[:g], factor, v[:g])
			continue
		}
		for _, h := range among[:k] {
			links[h] += factor * v[h]
		}
	}
}

// factor returns the Cholesky factors of the Hessian plus a diagonal, or nil if there are none.
func (l laplacian) factor(diagonal []float64) *mat.Cholesky {
	sums, h := slices.Clone(diagonal), mat.NewSymDense(l.size, nil)
	for g := range l.size {
		for k, link := range l.links[g*l.size:][:g] {
			h.SetSym(g, k, -link)
			sums[g], sums[k] = sums[g]+link, sums[k]+link
		}
	}
	for g, sum := range sums {
		h.SetSym(g, g, sum*(1+1e-12))
	}
	var factors mat.Cholesky
	if !factors.Factorize(h) {
		return nil
	}
	return &factors
}

// coarse adds to the preconditioner the exact solution for the clusters' potentials.
type coarse struct {
	of      []int32 // each column's cluster
	count   int     // of clusters
	hessian laplacian
	factors *mat.Cholesky
}

// sumEdges sets the Hessian from the bands, with the rows solved.
func (c *coarse) sumEdges(ctx context.Context, bands []Band, workers int) error {
	size, parts := c.count, make([]laplacian, len(bands))
	err := parallel.For(ctx, workers, len(bands), func(_, b int) {
		parts[b] = newLaplacian(size)
		curvatures, moments, among := make([]float64, size), make([]float64, size), make([]int32, 0, size)
		for k, row := range bands[b].blocks {
			edges := bands[b].row(k)
			for e, j := range edges.Column {
				curvatures[c.of[j]] += edges.Curvature[e]
				moments[c.of[j]] += edges.Curvature[e] * (edges.Level[e] - row.Mean)
			}
			among = among[:0]
			for g, curvature := range curvatures {
				if curvature > 0 {
					among = append(among, int32(g))
				}
			}
			parts[b].addOuter(1/row.Curvature, curvatures, among)
			if inverse := 1 / row.Spread; inverse > 0 {
				parts[b].addOuter(inverse, moments, among)
			}
			clear(curvatures)
			clear(moments)
		}
	})
	c.hessian = newLaplacian(size)
	for b := 0; b < len(parts) && err == nil; b++ {
		floats.Add(c.hessian.links, parts[b].links)
	}
	return err
}

func (c *coarse) factor(damping []Block) {
	diagonal := make([]float64, c.count)
	for j, d := range damping {
		diagonal[c.of[j]] += d.Curvature
	}
	c.factors = c.hessian.factor(diagonal)
}

// correct adds the clusters' response to the residual r to dst.
func (c *coarse) correct(dst, r []pair) {
	if c.factors == nil {
		return
	}
	x := make([]float64, c.count)
	for j, g := range c.of {
		x[g] += r[j].Potential
	}
	v := mat.NewVecDense(len(x), x)
	_ = c.factors.SolveVecTo(v, v) // The only error is a high condition number, which weak links give.
	for j, g := range c.of {
		dst[j].Potential += x[g]
	}
}
