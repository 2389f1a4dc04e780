package rows

import (
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// Products returns the inner product of each row of a with each row of b. Unlike
// gonum's a·bᵀ it uses the vector kernels. Neither matrix may have padding.
func Products(a, b *mat.Dense) *mat.Dense {
	const height = 36
	count, dim := a.Dims()
	width, _ := b.Dims()
	products, packed := make([]float64, count*width), kernel.PackRows(b.RawMatrix().Data, dim)
	blocks := (count + height - 1) / height
	parallel.All(parallel.Workers(blocks), blocks, func(_, block int) {
		first, end := block*height, min((block+1)*height, count)
		packed.Pairwise(kernel.Dot, products[first*width:], a.RawMatrix().Data[first*dim:end*dim])
	})
	return mat.NewDense(count, width, products)
}

// Sum adds values in order. The last bit of gonum's sum depends on where they lie in memory.
func Sum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}
