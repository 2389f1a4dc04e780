package transform

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/otari"
)

// geometry turns source points into costs to the fitted target.
type geometry struct {
	metric               Metric
	distance             func(source, target []float64) float64
	source, targetScaler scaler
	// origin is subtracted from scaled source points. It is nil unless the
	// domains are far apart; see recenter.
	origin []float64
	target *cloud
}

// newGeometry fits the scaling, and returns the transport problem between the samples.
func newGeometry(source, target *points, config Config) (*geometry, otari.Problem, error) {
	problem := otari.Problem{
		SourceWeights: source.weights, TargetWeights: target.weights,
		SourcePerplexities: source.perplexities, TargetPerplexities: target.perplexities,
	}
	g := &geometry{metric: config.Metric, distance: config.Distance}
	var (
		shares  [2][]float64
		scalers [2]scaler
		scaled  [2]*points
	)
	for k, p := range []*points{source, target} {
		var err error
		if shares[k], err = p.shares(); err != nil {
			return nil, problem, err
		}
		scalers[k] = newScaler(p, shares[k], config)
		if scaled[k], err = scalers[k].apply(p); err != nil {
			return nil, problem, err
		}
		if g.distance == nil {
			if err := checkMagnitude(scaled[k], shares[k]); err != nil {
				return nil, problem, err
			}
		}
	}
	if g.metric == SquaredEuclidean && g.distance == nil {
		g.origin, problem.Offset = recenter(&scaled, shares)
	}
	g.source, g.targetScaler, g.target = scalers[0], scalers[1], &cloud{points: scaled[1]}
	problem.Cost = g.costFrom(scaled[0])
	return g, problem, nil
}

// shares returns the points' weights, scaled to sum to 1.
func (p *points) shares() ([]float64, error) {
	shares, _, fault := mass.Shares(p.count, p.weights)
	if fault != nil {
		return nil, &otari.InputError{Input: p.name + " weights", Row: fault.Index, Column: -1, Err: fmt.Errorf("%w: %s", otari.ErrWeight, fault.Reason)}
	}
	return shares, nil
}

// cost returns the costs from new source points to the target.
func (g *geometry) cost(p *points) (otari.Cost, error) {
	scaled, err := g.source.apply(p)
	if err == nil && g.origin != nil {
		scaled, err = scaler{center: g.origin}.apply(scaled)
	}
	if err != nil {
		return nil, err
	}
	return g.costFrom(scaled), nil
}

func (g *geometry) costFrom(scaled *points) otari.Cost {
	return &pointCost{rows: &cloud{points: scaled}, columns: g.target, metric: g.metric, distance: g.distance}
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
// shift would otherwise use up the digits of their squared distances. Every plan
// pays the same for it. recenter returns the source's old center and that price.
func recenter(domains *[2]*points, shares [2][]float64) (sourceCenter []float64, price float64) {
	const far = 100 // times the domains' radius
	sourceCenter, sourceRadius := robustCenter(domains[0], shares[0])
	targetCenter, targetRadius := robustCenter(domains[1], shares[1])
	shift := floats.SubTo(make([]float64, len(sourceCenter)), sourceCenter, targetCenter)
	if floats.Norm(shift, math.Inf(1)) <= far*max(sourceRadius, targetRadius) {
		return nil, 0
	}
	domains[0], _ = scaler{center: sourceCenter}.apply(domains[0])
	domains[1], _ = scaler{center: targetCenter}.apply(domains[1])
	sourceMean, targetMean := domains[0].mean(shares[0]), domains[1].mean(shares[1])
	for k, s := range shift {
		price += s * (s + 2*(sourceMean[k]-targetMean[k]))
	}
	return sourceCenter, price
}

// robustCenter returns each feature's median and the largest of their
// interquartile ranges, from a few of the points that have a share.
func robustCenter(p *points, shares []float64) (center []float64, radius float64) {
	const enough = 31
	weighted := positive(shares)
	values := make([]float64, min(len(weighted), enough))
	center = make([]float64, p.dim)
	for k := range center {
		for v := range values {
			values[v] = p.row(weighted[v*len(weighted)/len(values)])[k]
		}
		slices.Sort(values)
		center[k] = values[len(values)/2]
		radius = max(radius, values[len(values)*3/4]-values[len(values)/4])
	}
	return center, radius
}
