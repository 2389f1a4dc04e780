package transform

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
)

// Sample is a set of points.
type Sample struct {
	// Points has a row for each point and a column for each feature.
	Points mat.Matrix
	// Weights holds the mass of each point. Nil means equal masses.
	Weights []float64
}

// points is a checked copy of a sample, row-major.
type points struct {
	name       string
	count, dim int
	data       []float64
	weights    []float64 // nil for equal ones
}

func newPoints(name string, s Sample) (*points, error) {
	p, rows := &points{name: name, weights: slices.Clone(s.Weights)}, otari.MatrixCost(s.Points)
	if p.count, p.dim = rows.Dims(); p.count == 0 || p.dim == 0 {
		return nil, p.fault(-1, -1, otari.ErrEmpty)
	}
	p.data = make([]float64, p.count*p.dim)
	rows.Rows(p.data, 0)
	for k, value := range p.data {
		if !(math.Abs(value) <= math.MaxFloat64) {
			return nil, p.fault(k/p.dim, k%p.dim, fmt.Errorf("%g is %w", value, otari.ErrNotFinite))
		}
	}
	return p, nil
}

func (p *points) fault(row, column int, cause error) error {
	return &otari.InputError{Input: p.name, Row: row, Column: column, Err: cause}
}

func (p *points) row(i int) []float64 { return p.data[i*p.dim:][:p.dim:p.dim] }

func (p *points) matrix() *mat.Dense { return mat.NewDense(p.count, p.dim, p.data) }

func (p *points) clone() *points {
	copied := *p
	copied.data = slices.Clone(p.data)
	return &copied
}

// mean returns the mean point under shares that sum to 1.
func (p *points) mean(shares []float64) []float64 {
	mean := make([]float64, p.dim)
	for i, share := range shares {
		for k, value := range p.row(i) {
			mean[k] += share * value
		}
	}
	return mean
}

// bounds returns each feature's range over the points that have a share.
func (p *points) bounds(shares []float64) (low, high []float64) {
	low, high = slices.Repeat([]float64{math.Inf(1)}, p.dim), slices.Repeat([]float64{math.Inf(-1)}, p.dim)
	for i, share := range shares {
		if share == 0 {
			continue
		}
		for k, value := range p.row(i) {
			if value < low[k] {
				low[k] = value
			}
			if value > high[k] {
				high[k] = value
			}
		}
	}
	return low, high
}
