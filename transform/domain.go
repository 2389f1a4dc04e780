package transform

import (
	"context"
	"errors"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// domain is the fitted points of the source or the target.
type domain struct {
	raw    *points
	shares []float64 // of mass, summing to 1
	rows   []int     // that have a share
	// sites is nil unless the points are from several. The raw points are then aligned.
	sites  []site
	scaler space.Scaler
	// needsDirection refuses points at the origin, which have no angle.
	needsDirection bool
	// origin is subtracted after scaling. It is nil unless the domains are far
	// apart; see recenter.
	origin []float64
	scaled *cloud

	indexOnce sync.Once
	index     *neighbors.Index
}

func newDomain(p *points) (*domain, error) {
	d := &domain{raw: p}
	return d, d.setShares()
}

// setShares derives the shares from the weights of the points and of their sites.
func (d *domain) setShares() (err error) {
	d.shares, err = d.raw.shares(d.siteWeights(d.raw))
	d.rows = rows.Positive(d.shares)
	return err
}

// scaledBy returns the domain's points under another scaler.
func (d *domain) scaledBy(scaler space.Scaler, metric Metric) (*domain, error) {
	scaler.Normalize = scaler.Normalize || metric == Cosine
	other := &domain{raw: d.raw, shares: d.shares, rows: d.rows, sites: d.sites, scaler: scaler, needsDirection: metric == Cosine}
	return other, other.rescale()
}

// weighted returns the raw points that have a share.
func (d *domain) weighted() *mat.Dense { return rows.Take(d.raw.matrix(), d.rows) }

// rescale sets the scaled points from the scaler and the origin.
func (d *domain) rescale() error {
	scaled, err := d.prepare(d.raw)
	d.scaled = &cloud{points: scaled}
	return err
}

var errNoDirection = errors.New("the point is at the origin, where the cosine metric is undefined")

// prepare returns points of this domain as the metric sees them.
func (d *domain) prepare(p *points) (*points, error) {
	scaled := d.scaler.Apply(p.matrix())
	for i := 0; d.needsDirection && i < p.count; i++ {
		if floats.Norm(scaled.RawRowView(i), 1) == 0 {
			return nil, p.fault(i, -1, errNoDirection)
		}
	}
	return p.with(space.Scaler{Center: d.origin}.Apply(scaled)), nil
}

// nearest returns the nearest fitted row that has a share, for each prepared point.
// Equal points can differ in label or image, so if the points are the fitted ones, all
// and in order, each gets its own row.
func (d *domain) nearest(ctx context.Context, scaled *points) ([]int, error) {
	fitted := floats.Equal(scaled.data, d.scaled.data)
	if fitted && len(d.rows) == scaled.count {
		return rows.All(scaled.count), nil
	}
	d.indexOnce.Do(func() { d.index = neighbors.NewIndex(rows.Take(d.scaled.matrix(), d.rows)) })
	nearest, err := d.index.Nearest(ctx, scaled.matrix(), 1)
	if err != nil {
		return nil, err
	}
	found := rows.All(scaled.count)
	for i := range found {
		if !fitted || d.shares[i] == 0 {
			found[i] = d.rows[nearest[i][0]]
		}
	}
	return found, nil
}
