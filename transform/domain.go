package transform

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/neighbors"
)

// domain is the fitted points of the source or the target.
type domain struct {
	raw    *points
	shares []float64 // of mass, summing to 1
	rows   []int     // that have a share
	scaler scaler
	// origin is subtracted after scaling. It is nil unless the domains are far
	// apart; see recenter.
	origin []float64
	scaled *cloud

	indexOnce sync.Once
	index     *neighbors.Index
}

func newDomain(p *points, config Config) (*domain, error) {
	shares, err := p.shares()
	if err != nil {
		return nil, err
	}
	d := &domain{raw: p, shares: shares, rows: positive(shares), scaler: newScaler(p, shares, config)}
	return d, d.rescale()
}

// rescale sets the scaled points from the scaler and the origin.
func (d *domain) rescale() error {
	scaled, err := d.prepare(d.raw)
	d.scaled = &cloud{points: scaled}
	return err
}

// prepare returns points of this domain as the metric sees them.
func (d *domain) prepare(p *points) (*points, error) {
	scaled, err := d.scaler.apply(p)
	if err != nil {
		return nil, err
	}
	return scaler{center: d.origin}.apply(scaled)
}

// nearest returns the nearest fitted row that has a share, for each prepared point.
// Equal points can differ in label or image, so if the points are the fitted ones, all
// and in order, each gets its own row.
func (d *domain) nearest(ctx context.Context, scaled *points) ([]int, error) {
	d.indexOnce.Do(func() { d.index = neighbors.NewIndex(d.scaled.subset(d.rows).data, d.raw.dim) })
	rows, fitted := make([]int, scaled.count), floats.Equal(scaled.data, d.scaled.data)
	err := d.index.Each(ctx, scaled.data, func(i int, distances []float64) {
		if rows[i] = i; !fitted || d.shares[i] == 0 {
			rows[i] = d.rows[floats.MinIdx(distances)]
		}
	})
	return rows, err
}

// thin returns at most limit of the rows, evenly spaced.
func thin(rows []int, limit int) []int {
	kept := make([]int, min(len(rows), limit))
	for k := range kept {
		kept[k] = rows[int64(k)*int64(len(rows))/int64(len(kept))]
	}
	return kept
}
