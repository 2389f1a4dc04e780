package rows

import (
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// Products returns the inner product of each row of a with each row of b. Unlike
// gonum's a·bᵀ it uses the vector kernels. Neither matrix may have padding.
func Products(a, b *mat.Dense) *mat.Dense { return NewFactor(b).Products(a) }

// Factor is the second matrix of Products, prepared for many calls.
type Factor struct {
	packed *kernel.Panels
	width  int
}

// NewFactor copies b.
func NewFactor(b *mat.Dense) Factor {
	raw := b.RawMatrix()
	return Factor{kernel.PackRows(raw.Data, raw.Cols), raw.Rows}
}

// NewTransposed is NewFactor of bᵀ.
func NewTransposed(b *mat.Dense) Factor {
	raw := b.RawMatrix()
	return Factor{kernel.PackColumns(raw.Data, raw.Cols), raw.Cols}
}

// Products returns a·bᵀ.
func (f Factor) Products(a *mat.Dense) *mat.Dense {
	const height = 36
	count, dim := a.Dims()
	products := make([]float64, count*f.width)
	blocks := (count + height - 1) / height
	parallel.All(parallel.Workers(blocks), blocks, func(_, block int) {
		first, end := block*height, min((block+1)*height, count)
		f.packed.Pairwise(kernel.Dot, products[first*f.width:], a.RawMatrix().Data[first*dim:end*dim])
	})
	return mat.NewDense(count, f.width, products)
}

// Sum adds values in order. The last bit of gonum's sum depends on where they lie in memory.
func Sum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}
