package transform

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/otari"
)

// geometry holds the two domains and the metric between them.
type geometry struct {
	metric         Metric
	distance       func(source, target []float64) float64
	source, target *domain
}

// newGeometry fits the scaling of both samples.
func newGeometry(source, target *points, config Config) (g *geometry, err error) {
	g = &geometry{metric: config.Metric, distance: config.Distance}
	if g.source, err = newDomain(source, config); err != nil {
		return nil, err
	}
	if g.target, err = newDomain(target, config); err != nil || g.distance != nil {
		return g, err
	}
	for _, d := range []*domain{g.source, g.target} {
		if err := checkMagnitude(d.scaled.points, d.shares); err != nil {
			return nil, err
		}
	}
	if g.metric == SquaredEuclidean {
		err = g.recenter()
	}
	return g, err
}

// between returns the costs from prepared source points to prepared target points.
func (g *geometry) between(source, target *cloud) otari.Cost {
	return &pointCost{rows: source, columns: target, metric: g.metric, distance: g.distance}
}

// checkMagnitude refuses points whose squared distances would overflow or vanish.
func checkMagnitude(p *points, shares []float64) error {
	const least, most = 1e-90, 1e90
	if rows := positive(shares); kernel.Inner(p.data, p.data) < most*most && floats.Distance(p.row(rows[0]), p.row(rows[len(rows)-1]), math.Inf(1)) >= least {
		return nil
	}
	low, high := p.bounds(shares)
	widest := 0.0
	for k := range low {
		widest = max(widest, high[k]-low[k])
		if value := max(-low[k], high[k]); value > most {
			i := 0
			for math.Abs(p.row(i)[k]) != value {
				i++
			}
			return p.fault(i, k, fmt.Errorf("%g is %w: standardize the features", p.row(i)[k], otari.ErrMagnitude))
		}
	}
	if widest > 0 && widest < least {
		return p.fault(-1, -1, fmt.Errorf("differences of %g are %w: standardize the features", widest, otari.ErrMagnitude))
	}
	return nil
}

// recenter moves two domains that are far apart each to the origin, since the
// shift would otherwise use up the digits of their squared distances.
func (g *geometry) recenter() error {
	const far = 100 // times the domains' radius
	sourceCenter, sourceRadius := g.source.robustCenter()
	targetCenter, targetRadius := g.target.robustCenter()
	if floats.Distance(sourceCenter, targetCenter, math.Inf(1)) <= far*max(sourceRadius, targetRadius) {
		return nil
	}
	g.source.origin, g.target.origin = sourceCenter, targetCenter
	return errors.Join(g.source.rescale(), g.target.rescale())
}

// offset returns what every plan with the given source weights saves by recentering.
func (g *geometry) offset(sourceWeights []float64) (saving float64) {
	if g.source.origin == nil {
		return 0
	}
	shares, _, fault := mass.Shares(g.source.raw.count, sourceWeights)
	if fault != nil {
		return 0 // The solver reports it.
	}
	sourceMean, targetMean := g.source.scaled.mean(shares), g.target.scaled.mean(g.target.shares)
	for k, center := range g.source.origin {
		shift := center - g.target.origin[k]
		saving += shift * (shift + 2*(sourceMean[k]-targetMean[k]))
	}
	return saving
}

// robustCenter returns each feature's median and the largest of their
// interquartile ranges, from a few of the points that have a share.
func (d *domain) robustCenter() (center []float64, radius float64) {
	rows := thin(d.rows, 31)
	values := make([]float64, len(rows))
	center = make([]float64, d.raw.dim)
	for k := range center {
		for v, i := range rows {
			values[v] = d.scaled.row(i)[k]
		}
		slices.Sort(values)
		center[k] = values[len(values)/2]
		radius = max(radius, values[len(values)*3/4]-values[len(values)/4])
	}
	return center, radius
}
